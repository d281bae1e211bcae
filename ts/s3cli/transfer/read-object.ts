import type { HeadOptions, ObjectInfo } from '../../storage/index.js';
import { CliError } from '../cli-error.js';
import type { Context } from '../context.js';
import { decrypt, decryptIfEncrypted, isEncrypted, looksEncrypted } from '../encryption/index.js';
import { IdIndex, type IdRecord } from '../files/index.js';
import { CHECKSUM_FIELD, Checksum, isKnownChecksum } from './checksum.js';
import { type Check, etagCheck } from './etag-check.js';
import { fetchObject } from './fetch-object.js';
import { keyringOf } from './keyring-of.js';
import type { TransferOptions } from './transfer-options.js';

export interface ReadOptions extends TransferOptions, HeadOptions {
  /** The stored size, if a listing or a lookup gave it. It saves an empty object a second request. */
  size?: number;
  /** What an upload gave. It counts only while the object has that etag. */
  recorded?: IdRecord;
  /** False takes the bytes whatever the checksum or etag says. An encrypted object is authenticated all the same. */
  verify?: boolean;
}

/** What vouched for the bytes. `size` means that nothing but their number could be checked. */
export type Verified = 'encryption' | 'checksum' | 'etag' | 'size';

export interface OpenObject {
  info: ObjectInfo;
  content: AsyncIterable<Uint8Array>;
  /** Known once the content has been read to its end. */
  verified(): Verified;
  close(): Promise<void>;
}

/** An object's bytes in order, decrypted. A failed check throws in place of the last. The first read makes the request. */
export async function* readObject(
  context: Context,
  key: string,
  options: ReadOptions = {},
): AsyncGenerator<Uint8Array> {
  const object = await openObject(context, key, options);
  try {
    yield* object.content;
  } finally {
    await object.close();
  }
}

export async function openObject(context: Context, key: string, options: ReadOptions): Promise<OpenObject> {
  const { ifMatch, ifNoneMatch, size, recorded, onProgress, verify = true, signal = context.io.signal } = options;
  const store = await context.store();
  const keyring = await keyringOf(context);
  const { partSize, downloadConcurrency: concurrency } = await context.settings();
  const { info, body, close } = await fetchObject(store, key, {
    ifMatch,
    ifNoneMatch,
    signal,
    size,
    partSize,
    concurrency,
  });
  // A record that came from a listing is read only now, and only if the object itself has nothing to check it by.
  const needsRecord = verify && !isEncrypted(info) && !info.metadata[CHECKSUM_FIELD];
  const record = needsRecord
    ? await new IdIndex(store, signal).whole(recorded).catch(async (error: unknown) => {
        await close();
        throw error;
      })
    : undefined;
  const checksum = [info.metadata[CHECKSUM_FIELD], record?.etag === info.etag ? record.checksum : undefined].find(
    isKnownChecksum,
  );
  let verified: Verified = 'size';

  async function chooseCheck(): Promise<Check | undefined> {
    if (!verify || isEncrypted(info)) return undefined;
    if (!checksum) return etagCheck(store, info, signal);
    const sum = new Checksum();
    return {
      by: 'checksum',
      expected: checksum,
      update: (bytes) => sum.update(bytes),
      actual: async () => sum.digest(),
    };
  }

  /** The last chunk is held back until the check has passed, so no reader ever has all of a damaged object. */
  async function* checked(): AsyncGenerator<Uint8Array> {
    const check = await chooseCheck();
    let last: Uint8Array | undefined;
    let done = 0;
    for await (const chunk of body) {
      if (done === 0 && (isEncrypted(info) || (!checksum && looksEncrypted(chunk)))) verified = 'encryption';
      check?.update(chunk);
      done += chunk.length;
      onProgress?.(done, info.size);
      if (done < info.size) yield chunk;
      else last = chunk;
    }
    const actual = await check?.actual();
    if (check && actual !== undefined) {
      if (actual !== check.expected) throw mismatch(key, check, actual);
      if (verified === 'size') verified = check.by;
    }
    if (last) yield last;
  }

  // Only an upload without encryption has a checksum, and its bytes come back as they went, whatever they look like.
  const decode = isEncrypted(info) ? decrypt : checksum ? undefined : decryptIfEncrypted;
  return { info, content: decode ? decode(checked(), keyring) : checked(), verified: () => verified, close };
}

function mismatch(key: string, { by, expected }: Check, actual: string): CliError {
  return new CliError(
    'ChecksumMismatch',
    `The downloaded bytes do not match the object's ${by === 'etag' ? 'ETag' : by}`,
    {
      details: { Key: key, Expected: expected, Actual: actual },
      help: 'Try again. If it repeats, the stored object may be damaged; "s3cli pull --no-verify" takes it as it is',
    },
  );
}
