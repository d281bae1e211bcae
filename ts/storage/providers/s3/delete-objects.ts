import { DeleteObjectCommand, DeleteObjectsCommand } from '@aws-sdk/client-s3';
import { forEachLimited } from '../../for-each-limited.js';
import type { CallOptions, DeleteFailure, DeleteOptions } from '../../provider.js';
import type { StorageError } from '../../storage-error.js';
import { headObject } from './read-object.js';
import type { S3Connection } from './s3-connection.js';
import { writeConditionFields } from './s3-headers.js';

const PARALLEL_DELETES = 16;

/** What XML cannot carry, or what a server's parser may change, and so delete another key. */
const UNSAFE_IN_XML = /[\p{Cc}\u2028\u2029\ufffe\uffff]|^\s|\s$/u;

export async function deleteObject(s3: S3Connection, key: string, options: DeleteOptions): Promise<void> {
  const { ifMatch, signal } = options;
  const condition =
    ifMatch === undefined ? {} : { IfMatch: writeConditionFields({ ifMatch }, s3.settings.preset).IfMatch };
  try {
    await s3.client.send(new DeleteObjectCommand({ ...s3.address(key), ...condition }), s3.sendOptions(options));
  } catch (error) {
    const failure = s3.failure(error, { action: 'delete', key, conditions: { ifMatch } });
    if (failure.code === 'NotFound') return;
    if (failure.code !== 'PreconditionFailed') throw failure;
    // A key that is gone, perhaps by an attempt whose answer was lost, can fail the condition too.
    const isGone = await headObject(s3, key, { signal }).then(
      () => false,
      ({ code }: StorageError) => code === 'NotFound',
    );
    if (!isGone) throw failure;
  }
}

/** One request for the batch. A key that cannot go in it, or that the answer passes over, gets a request of its own. */
export async function deleteObjects(s3: S3Connection, keys: string[], options: CallOptions): Promise<DeleteFailure[]> {
  const { bucket, prefix } = s3.settings;
  const unsettled = new Map(keys.map((key) => [prefix + key, key]));
  const Objects = [...unsettled]
    .filter(([Key, key]) => !UNSAFE_IN_XML.test(Key) && !s3.refusalOf(key))
    .map(([Key]) => ({ Key }));
  const failures: DeleteFailure[] = [];
  if (Objects.length > 0) {
    const command = new DeleteObjectsCommand({ Bucket: bucket, Delete: { Objects } });
    const output = await s3.client.send(command, s3.sendOptions(options)).catch((error: unknown) => {
      const failure = s3.failure(error, { action: 'delete objects' });
      if (failure.code !== 'Unsupported') throw failure;
    });
    for (const { Key = '', Code, Message } of output?.Errors ?? []) {
      const key = unsettled.get(Key);
      if (key === undefined) continue;
      unsettled.delete(Key);
      const error = s3.failure(Object.assign(new Error(Message), { name: Code ?? 'Error' }), { action: 'delete', key });
      if (error.code !== 'NotFound') failures.push({ key, error });
    }
    for (const { Key = '' } of output?.Deleted ?? []) unsettled.delete(Key);
  }
  await forEachLimited([...unsettled.values()], PARALLEL_DELETES, (key) =>
    deleteObject(s3, key, options).catch((error: StorageError) => {
      options.signal?.throwIfAborted();
      failures.push({ key, error });
    }),
  );
  return failures;
}
