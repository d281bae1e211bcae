import { createHash } from 'node:crypto';
import { join } from 'node:path';
import type { ListedObject } from '../../storage/index.js';
import { storedSize } from '../encryption/index.js';
import { readObject } from '../transfer/index.js';
import { FINGERPRINT, plainFingerprint } from './fingerprints.js';
import type { FolderPair } from './folder-pair.js';
import { checkedBytes, type LocalFile, readLocal } from './local-file.js';
import { changedMeanwhile } from './sync-errors.js';

const MIB = 1024 * 1024;
/** The defaults of s3cli and the AWS CLI, of rclone and the SDKs, of s3cmd, and of MinIO's client. */
const USUAL_PART_SIZES = [8 * MIB, 5 * MIB, 15 * MIB, 16 * MIB];
const MD5_ETAG = /^[0-9a-f]{32}(?:-(\d+))?$/;

/** Hashes a file unless that has been done, and brings the entry up to the version that was hashed. */
export async function hashed({ root, context }: FolderPair, file: LocalFile): Promise<Required<LocalFile>> {
  if (!file.hash) Object.assign(file, (await readLocal(join(root, file.path), file.path, context.io.signal)).file);
  return file as Required<LocalFile>;
}

/**
 * Compares by the cheapest means that can tell: the size, the ETag, the fingerprint, and last the object's bytes. A tool
 * that rewrites an object may keep its metadata, so the fingerprint cannot vouch for one that `wasRewritten` since it
 * held these bytes.
 */
export async function sameContent(
  pair: FolderPair,
  local: LocalFile,
  remote: ListedObject,
  wasRewritten: boolean,
): Promise<boolean> {
  const { key, etag, size } = remote;
  if (size !== local.size && size !== storedSize(local.size)) return false;
  const file = await hashed(pair, local);
  const [isMd5, parts] = (size === file.size && MD5_ETAG.exec(etag)) || [];
  if (isMd5 && !parts && (await etagOf(pair, file)) === etag) return true;

  const { store, context } = pair;
  if (store.capabilities.metadata) {
    const info = await store.head(key, { signal: context.io.signal });
    if (info.etag !== etag) throw changedMeanwhile(file.path);
    const fingerprint = info.metadata[FINGERPRINT];
    const isPlain = fingerprint?.startsWith(plainFingerprint(''));
    if (isPlain && fingerprint !== plainFingerprint(file.hash)) return false;
    if (isPlain && isMd5 && !parts && info.md5 === etag) return false;
    if (fingerprint && !wasRewritten) {
      // A keyed one that differs proves nothing: the object may have been moved, or the salt replaced.
      if (isPlain || fingerprint === (await pair.keyedFingerprint(key, file.hash).catch(() => undefined))) return true;
    }
  }
  for (const partSize of USUAL_PART_SIZES.filter((each) => Math.ceil(size / each) === Number(parts))) {
    if ((await etagOf(pair, file, partSize)) === etag) return true;
  }

  const hash = createHash('sha256');
  const ifMatch = (store.capabilities.conditionalReads && etag) || undefined;
  for await (const chunk of readObject(context, key, { ifMatch, size, verify: false })) hash.update(chunk);
  return hash.digest('base64url') === file.hash;
}

/** The ETag that S3 gives these bytes when they are sent whole, or in parts of this size. */
async function etagOf({ root, context }: FolderPair, file: Required<LocalFile>, partSize?: number): Promise<string> {
  const digests: Buffer[] = [];
  const limit = partSize ?? Number.POSITIVE_INFINITY;
  let [part, filled] = [createHash('md5'), 0];
  for await (let chunk of checkedBytes(join(root, file.path), file)) {
    context.io.signal?.throwIfAborted();
    while (filled + chunk.length > limit) {
      digests.push(part.update(chunk.subarray(0, limit - filled)).digest());
      [chunk, part, filled] = [chunk.subarray(limit - filled), createHash('md5'), 0];
    }
    part.update(chunk);
    filled += chunk.length;
  }
  digests.push(part.digest());
  if (!partSize) return digests[0].toString('hex');
  return `${createHash('md5').update(Buffer.concat(digests)).digest('hex')}-${digests.length}`;
}
