import { setMaxListeners } from 'node:events';
import type { HeadOptions, ObjectInfo, ObjectStore, StoredObject } from '../../storage/index.js';
import { CliError, codeOf } from '../cli-error.js';

/** Larger ranges are no faster, and each is held in memory. */
const MAX_RANGE_BYTES = 64 * 1024 * 1024;

export interface FetchOptions extends HeadOptions {
  size?: number;
  partSize: number;
  concurrency: number;
}

export interface Fetched {
  info: ObjectInfo;
  /** The stored bytes, in order. */
  body: AsyncIterable<Uint8Array>;
  /** Ends the requests that are still open. */
  close(): Promise<void>;
}

/** Reads one version of an object. What fits in a part is one request; the rest comes in ranges, several at a time. */
export async function fetchObject(store: ObjectStore, key: string, options: FetchOptions): Promise<Fetched> {
  const { ifMatch, ifNoneMatch, signal, size, concurrency } = options;
  const rangeBytes = Math.min(options.partSize, MAX_RANGE_BYTES);
  const read = { ifMatch, ifNoneMatch, signal };
  const inRanges = store.capabilities.ranges && concurrency > 1 && (size === undefined || size > rangeBytes);
  const first = (inRanges && (await firstRange(store, key, read, rangeBytes))) || (await store.get(key, read));
  const { range: _range, ...info } = first;
  if (!first.range || first.size <= rangeBytes) return { info, body: first, close: () => first.cancel() };

  const stop = new AbortController();
  setMaxListeners(0, stop.signal);
  const onAbort = (): void => stop.abort(signal?.reason);
  signal?.addEventListener('abort', onAbort);
  if (signal?.aborted) onAbort();

  async function* body(): AsyncGenerator<Uint8Array> {
    const ahead: Promise<Uint8Array[]>[] = [];
    let start = rangeBytes;
    const fill = (count: number): void => {
      for (; ahead.length < count && start < info.size; start += rangeBytes) {
        const reading = readRange(store, info, start, start + rangeBytes - 1, stop.signal);
        // Its failure is met when its turn comes.
        reading.catch(() => {});
        ahead.push(reading);
      }
    };
    fill(concurrency - 1);
    yield* first;
    fill(concurrency);
    for (let next = ahead.shift(); next; next = ahead.shift()) {
      const chunks = await next;
      fill(concurrency);
      for (let chunk = chunks.shift(); chunk; chunk = chunks.shift()) yield chunk;
    }
  }

  function close(): Promise<void> {
    signal?.removeEventListener('abort', onAbort);
    stop.abort();
    return first.cancel();
  }

  return { info, body: body(), close };
}

/** Undefined where ranges will not do: the object is empty, the service ignores them, or no etag tells versions apart. */
async function firstRange(
  store: ObjectStore,
  key: string,
  read: HeadOptions,
  length: number,
): Promise<StoredObject | undefined> {
  const first = await store.get(key, { ...read, range: { start: 0, end: length - 1 } }).catch((error: unknown) => {
    if (codeOf(error) !== 'InvalidRange' && codeOf(error) !== 'Unsupported') throw error;
  });
  if (first && (first.etag !== '' || first.size <= length)) return first;
  await first?.cancel();
  return undefined;
}

async function readRange(
  store: ObjectStore,
  info: ObjectInfo,
  start: number,
  end: number,
  signal: AbortSignal,
): Promise<Uint8Array[]> {
  const ifMatch = store.capabilities.conditionalReads ? info.etag : undefined;
  const part = await store.get(info.key, { range: { start, end }, ifMatch, signal }).catch((error: unknown) => {
    throw ['PreconditionFailed', 'NotFound', 'InvalidRange'].includes(codeOf(error) ?? '')
      ? objectChanged(info.key)
      : error;
  });
  if (part.etag !== info.etag || part.size !== info.size) {
    await part.cancel();
    throw objectChanged(info.key);
  }
  const chunks: Uint8Array[] = [];
  for await (const chunk of part) chunks.push(chunk);
  return chunks;
}

export function objectChanged(key: string): CliError {
  return new CliError('ObjectChanged', 'The object was replaced or deleted during the download', {
    details: { Key: key },
    help: 'Try again to get the new version',
  });
}
