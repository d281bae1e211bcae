import { stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { ServerState } from '../http/index.js';
import { DirectWriter, fileSource, type Source } from './direct-writer.js';
import { forEachAtOnce } from './for-each-at-once.js';
import { walkFolder } from './walk-folder.js';

export interface SeedObject {
  body: string | Uint8Array;
  /** Default: by the key's extension. */
  contentType?: string;
  metadata?: Record<string, string>;
  /** Other headers of a PutObject that are kept with its object, such as `cache-control` or `x-amz-tagging`. */
  headers?: Record<string, string>;
}

/** Objects by key, or a folder whose files become objects under their paths. */
export type BucketSeed = Record<string, string | Uint8Array | SeedObject> | string | URL;

/** By the name of the bucket. */
export type Seed = Record<string, BucketSeed>;

export interface SeedResult {
  objects: number;
  /** What a folder holds that was passed over, such as a link that leads out of it. */
  skipped: { bucket: string; key: string; reason: string }[];
}

type Put = (key: string, open: () => Promise<{ source: Source; headers?: Record<string, string> }>) => Promise<void>;

const FIELDS = ['body', 'contentType', 'metadata', 'headers'];

const isRecord = (value: unknown): boolean =>
  Object.prototype.toString.call(value) === '[object Object]' && !(Symbol.iterator in Object(value));

/** Creates the buckets that are missing and writes the objects. If it rejects, those written until then stay. */
export async function seed(state: ServerState, buckets: Seed): Promise<SeedResult> {
  if (!isRecord(buckets)) {
    throw new TypeError("seed() takes objects or a folder by bucket, as in { photos: './photos' }.");
  }
  const result: SeedResult = { objects: 0, skipped: [] };
  for (const [bucket, given] of Object.entries(buckets)) {
    const source = await checkSource(bucket, given);
    const put = putter(await DirectWriter.open(state, bucket), result);
    if (typeof source !== 'string') {
      await forEachAtOnce(entriesOf(source), ([key, value]) => put(key, async () => describe(value)));
      continue;
    }
    await forEachAtOnce(walkFolder(source), async ({ name, path, problem, isUnreadable }) => {
      if (isUnreadable) throw new Error(`Cannot seed ${bucket}: ${path} ${problem}.`);
      if (problem) result.skipped.push({ bucket, key: name, reason: `It ${problem}.` });
      else await put(name, async () => ({ source: fileSource(path, (await stat(path)).size) }));
    });
  }
  return result;
}

function* entriesOf<T>(record: Record<string, T>): Generator<[string, T]> {
  yield* Object.entries(record);
}

async function checkSource(bucket: string, source: BucketSeed): Promise<Exclude<BucketSeed, URL>> {
  if (!(source instanceof URL) && isRecord(source)) return source;
  if (!(source instanceof URL) && (typeof source !== 'string' || source === '')) {
    throw new TypeError(`Cannot seed ${bucket}: give a plain object of bodies by key, or the path of a folder.`);
  }
  const folder = source instanceof URL ? fileURLToPath(source) : resolve(source);
  const found = await stat(folder).catch(() => undefined);
  if (!found?.isDirectory()) throw new Error(`Cannot seed ${bucket}: there is no folder ${folder}.`);
  return folder;
}

function putter(writer: DirectWriter, result: SeedResult): Put {
  let types: Promise<typeof import('mrmime')> | undefined;
  return async (key, open) => {
    try {
      types ??= import('mrmime');
      const type = key.includes('.') ? (await types).lookup(key) : undefined;
      const { source, headers } = await open();
      const settings = writer.settingsFor(key, {
        ...(typeof type === 'string' && { 'content-type': type }),
        ...headers,
      });
      await writer.commit(key, await writer.receive(source), settings);
      result.objects++;
    } catch (cause) {
      const where = `${JSON.stringify(key)} in ${writer.bucket.name}`;
      throw new Error(`Cannot seed ${where}: ${(cause as Error).message}`, { cause });
    }
  };
}

function describe(value: string | Uint8Array | SeedObject): { source: Source; headers: Record<string, string> } {
  const object = (isRecord(value) ? value : { body: value }) as SeedObject;
  const unknown = Object.keys(object).find((name) => !FIELDS.includes(name));
  if (unknown) throw new TypeError(`it has no field "${unknown}"; it takes ${FIELDS.join(', ')}.`);
  const { body, contentType, metadata = {} } = object;
  if (typeof body !== 'string' && !(body instanceof Uint8Array)) {
    throw new TypeError('its body must be a string or a Uint8Array.');
  }
  const headers = { ...object.headers };
  if (contentType !== undefined) headers['content-type'] = contentType;
  for (const [name, text] of Object.entries(metadata)) headers[`x-amz-meta-${name}`] = text;
  const wrong = Object.keys(headers).find((name) => typeof headers[name] !== 'string');
  if (wrong) throw new TypeError(`the value of ${wrong} must be a string.`);
  // A copy, since the store may keep the very bytes that it is given.
  const bytes = Buffer.from(body);
  return { source: { size: bytes.length, chunks: bytes.length > 0 ? [bytes] : [] }, headers };
}
