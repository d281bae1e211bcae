import { isErrored, isReadable, Readable } from 'node:stream';
import { type PutOptions, StorageError } from '../../storage/index.js';
import { alreadyExists, type Place, writeStrictly } from './write-strictly.js';

/** A condition is judged at the end of an upload. One that has come this far is worth a request to find out sooner. */
const LOOK_AFTER_BYTES = 4 * 1024 * 1024;

interface StreamOptions extends Pick<PutOptions, 'metadata' | 'signal'> {
  overwrite?: boolean;
}

/**
 * Takes charge of the stream at once, while `prepare` may still take a while or refuse: an error of the stream is never
 * unhandled, and whatever fails, the stream is destroyed or cancelled.
 */
export async function putStream(
  stream: Readable | ReadableStream,
  { overwrite, ...options }: StreamOptions,
  prepare: () => Promise<Place>,
): Promise<void> {
  const source = takeOver(stream);
  try {
    const place = await prepare();
    const taken = (): Promise<boolean> => place.store.exists(place.key, { signal: options.signal }).catch(() => false);
    let refusal: StorageError | undefined;
    let bytes = 0;
    const next = async (): Promise<IteratorResult<Uint8Array | string>> => {
      const step = await source.next();
      const wasSmall = bytes <= LOOK_AFTER_BYTES;
      bytes += step.value?.length ?? 0;
      if (!overwrite && wasSmall && bytes > LOOK_AFTER_BYTES && (await taken())) {
        refusal = alreadyExists(place);
        throw refusal;
      }
      return step;
    };
    const body = { [Symbol.asyncIterator]: () => ({ next }) };
    await writeStrictly(place, overwrite, (conditions) =>
      place.store.put(place.key, body, { ...options, ...conditions }),
    ).catch((error: unknown) => {
      throw refusal ?? error;
    });
  } catch (error) {
    source.discard();
    throw error;
  }
}

interface Source {
  next(): Promise<IteratorResult<Uint8Array | string>>;
  /** Works during a pending read too, which an iterator's `return` does not. */
  discard(): void;
}

function takeOver(stream: Readable | ReadableStream): Source {
  const readable = stream as Readable;
  // The store sees only our iterator, and so cannot refuse a spent stream itself. These three take web streams too.
  if (Readable.isDisturbed(readable) && !isReadable(readable) && !isErrored(readable)) {
    throw invalid('The stream has been read to its end or closed already.');
  }
  if (typeof (stream as ReadableStream)?.getReader === 'function') {
    if ((stream as ReadableStream).locked) throw invalid('The stream is locked: something else is reading it.');
    const reader = (stream as ReadableStream).getReader();
    return {
      next: () => reader.read() as ReturnType<Source['next']>,
      discard: () => void reader.cancel().catch(() => {}),
    };
  }
  if (typeof readable?.[Symbol.asyncIterator] !== 'function') {
    throw invalid('"readableStream" must be a Node or Web stream. For text or a Buffer, use fastPut.');
  }
  readable.on?.('error', () => {});
  const chunks = readable[Symbol.asyncIterator]();
  return {
    next: () => chunks.next(),
    discard() {
      if (readable.destroy) readable.destroy();
      else chunks.return?.().catch(() => {});
    },
  };
}

function invalid(message: string): StorageError {
  return new StorageError('InvalidArgument', message);
}
