import { lstatSync } from 'node:fs';
import { join } from 'node:path';
import type { PutResult, WriteConditions } from '../../storage/index.js';
import { codeOf, unlessMissing } from '../cli-error.js';
import { Checksum, type UploadOptions, uploadFile, uploadStream } from '../transfer/index.js';
import { FINGERPRINT, plainFingerprint } from './fingerprints.js';
import type { Entry, FolderPair } from './folder-pair.js';
import { checkedBytes, type LocalFile, readLocal, stampOf } from './local-file.js';
import { changedMeanwhile } from './sync-errors.js';

/** Uploads an entry's file and records it. Both ways, it replaces only the object that was listed. */
export async function sendFile(pair: FolderPair, entry: Entry, onProgress?: (done: number) => void): Promise<void> {
  const { context, store, state } = pair;
  const { id, path, key, remote } = entry;
  const location = join(pair.root, path);
  const { file, bytes } = await readLocal(location, path, context.io.signal);
  const options: UploadOptions = { onProgress, ...(await conditionsFor(pair, entry)) };
  if (store.capabilities.metadata) {
    const fingerprint = pair.encrypts ? await pair.keyedFingerprint(key, file.hash) : plainFingerprint(file.hash);
    options.metadata = { [FINGERPRINT]: fingerprint };
  }
  const sending = bytes ? uploadStream(context, once(bytes), key, options) : sendLarge(pair, file, key, options);
  const { etag } = await sending.catch((error: unknown) => {
    throw codeOf(error) === 'PreconditionFailed' ? changedMeanwhile(path) : error;
  });
  const { stamp, settled, hash } = file;
  // See `confirmOverwrites`.
  const doubt = remote && pair.direction === 'both' ? 'remote' : undefined;
  state.files.set(id, { stamp, settled, hash, etag, doubt });
}

/** What is stored must be the version that was hashed. Only an upload by path can be resumed, and only a stamp guards it. */
async function sendLarge(
  { context, root, encrypts }: FolderPair,
  file: Required<LocalFile>,
  key: string,
  options: UploadOptions,
): Promise<PutResult> {
  const location = join(root, file.path);
  if (!file.settled) {
    const streamChecksum = encrypts ? undefined : await checksumOf(checkedBytes(location, file), context.io.signal);
    return uploadStream(context, checkedBytes(location, file), key, { ...options, streamChecksum });
  }
  const assertUnchanged = (): void => {
    if (stampOf(lstatSync(location)) !== file.stamp) throw changedMeanwhile(file.path);
  };
  assertUnchanged();
  const result = await uploadFile(context, location, key, options);
  assertUnchanged();
  return result;
}

async function checksumOf(chunks: AsyncIterable<Uint8Array>, signal?: AbortSignal): Promise<string> {
  const checksum = new Checksum();
  for await (const chunk of chunks) {
    signal?.throwIfAborted();
    checksum.update(chunk);
  }
  return checksum.digest();
}

async function conditionsFor({ direction, store, context }: FolderPair, entry: Entry): Promise<WriteConditions> {
  const { key, path, remote } = entry;
  if (direction !== 'both') return {};
  if (store.capabilities.conditionalWrites) return remote ? { ifMatch: remote.etag } : { ifNoneMatch: '*' };
  const current = await unlessMissing(store.head(key, { signal: context.io.signal }));
  if (current?.etag !== remote?.etag) throw changedMeanwhile(path);
  return {};
}

async function* once(bytes: Uint8Array): AsyncGenerator<Uint8Array> {
  yield bytes;
}
