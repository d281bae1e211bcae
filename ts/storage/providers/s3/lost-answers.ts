import type { PutObjectCommand } from '@aws-sdk/client-s3';
import { quote, StorageError } from '../../storage-error.js';
import type { S3Connection } from './s3-connection.js';
import { statusOf } from './translate-error.js';

/**
 * `lost` turns true once an attempt fails in a way that leaves open whether the service did the work. A later attempt may
 * then be refused only because of the earlier one. Send the command with options, or the SDK skips its middleware.
 */
export function watchAnswers(command: { middlewareStack: unknown }): { lost: boolean } {
  const answers = { lost: false };
  (command.middlewareStack as PutObjectCommand['middlewareStack']).add(
    (next) => (args) =>
      next(args).catch((error: Error) => {
        const status = statusOf(error) ?? 0;
        const isRefusal = (status >= 300 && status < 500) || status === 501 || error.name === 'SlowDown';
        if (!isRefusal) answers.lost = true;
        throw error;
      }),
    { step: 'deserialize', priority: 'high', name: 'watchAnswers' },
  );
  return answers;
}

/** Finding the same bytes stored would prove nothing: a rival for a lock may have written just those. */
export function outcomeUnknown(s3: S3Connection, key: string, error: unknown): StorageError {
  const failure = s3.failure(error, { action: 'write', key });
  if (failure.code === 'Unavailable' && (error as Error).name !== 'NoSuchUpload') return failure;
  const message = `The answer to writing ${quote(key)} was lost, and a second try was refused. The write may have happened: read the key to find out.`;
  return new StorageError('Unavailable', message, { key, cause: failure.cause });
}
