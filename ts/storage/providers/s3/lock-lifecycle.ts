import { randomUUID } from 'node:crypto';
import { setTimeout as pause } from 'node:timers/promises';
import { DeleteObjectCommand, HeadObjectCommand, PutObjectCommand } from '@aws-sdk/client-s3';
import { StorageError } from '../../storage-error.js';
import type { S3Connection } from './s3-connection.js';
import { unquoteEtag, writeConditionFields } from './s3-headers.js';
import { statusOf } from './translate-error.js';

/** At the bucket's root whatever the store's prefix, since the rules are the whole bucket's. */
const LOCK_KEY = '.tstest-kit-lifecycle.lock';
/** A holder gives up after this long. A lock seen for twice as long has lost its holder. */
export const HOLD_MS = 15_000;
const GIVE_UP_MS = 8 * HOLD_MS;

/**
 * S3 has no conditional write of lifecycle rules, so clients take turns through an object, which has one.
 * Gives the way to unlock, or undefined where the service or the rights allow no such lock.
 */
export async function lockLifecycle(s3: S3Connection): Promise<(() => Promise<void>) | undefined> {
  const { bucket, capabilities, preset } = s3.settings;
  if (!capabilities.conditionalWrites) return undefined;
  const address = { Bucket: bucket, Key: LOCK_KEY };
  const owner = randomUUID();
  const abortSignal = AbortSignal.timeout(GIVE_UP_MS);
  const unlock = (VersionId: string | undefined) => async (): Promise<void> => {
    const command = new DeleteObjectCommand({ ...address, VersionId });
    await s3.client.send(command, { abortSignal: AbortSignal.timeout(HOLD_MS) }).catch(() => {});
  };
  let seen: { etag?: string; since: number } = { since: performance.now() };
  for (let wait = 10; !abortSignal.aborted; wait = Math.min(wait * 2, 1000)) {
    const isStale = seen.etag !== undefined && performance.now() - seen.since > 2 * HOLD_MS;
    const conditions = writeConditionFields(isStale ? { ifMatch: seen.etag } : { ifNoneMatch: '*' }, preset);
    try {
      const command = new PutObjectCommand({
        ...address,
        ...conditions,
        Body: Buffer.from(owner),
        Metadata: { owner },
      });
      return unlock((await s3.client.send(command, { abortSignal })).VersionId);
    } catch (error) {
      const isTaken = [409, 412].includes(statusOf(error) ?? 0) || (error as Error).name === 'NoSuchKey';
      if (!isTaken && !abortSignal.aborted) return undefined;
    }
    const held = await s3.client.send(new HeadObjectCommand(address), { abortSignal }).catch(() => undefined);
    // A retry was refused by the attempt whose answer got lost.
    if (held?.Metadata?.owner === owner) return unlock(held.VersionId);
    const etag = held && unquoteEtag(held.ETag);
    if (etag !== seen.etag) seen = { etag, since: performance.now() };
    await pause(wait * (0.5 + Math.random()));
  }
  throw new StorageError('Unavailable', `Other clients keep ${LOCK_KEY} in the bucket. Try again, or delete it.`);
}
