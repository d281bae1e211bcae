import { StorageError, type StorageErrorCode } from '../storage/index.js';

/** What the SDK calls a missing key: an answer to HEAD has no error document, and so has another name. */
export type MissingKeyName = 'NoSuchKey' | 'NotFound';

const SDK_ERRORS: Partial<Record<StorageErrorCode, [name: string, status: number]>> = {
  NoSuchBucket: ['NoSuchBucket', 404],
  AlreadyExists: ['BucketAlreadyOwnedByYou', 409],
  BucketNotEmpty: ['BucketNotEmpty', 409],
  AccessDenied: ['AccessDenied', 403],
};

interface SdkFields {
  name: string;
  $fault: 'client' | 'server';
  $metadata: { httpStatusCode?: number };
}

/**
 * Code written for smartbucket tells errors apart by the SDK's `name`, `$metadata` or class. A StorageError is given
 * those fields, the same on every provider, and keeps its `code`. The SDK's `instanceof` goes by the fields.
 */
export function withSdkName(error: unknown, missingKey: MissingKeyName): unknown {
  if (!(error instanceof StorageError) || error.name !== 'StorageError') return error;
  const cause = error.cause as Partial<SdkFields> | undefined;
  const answered = cause?.$metadata?.httpStatusCode;
  const standard = error.code === 'NotFound' ? ([missingKey, 404] as const) : SDK_ERRORS[error.code];
  const isServiceError = answered !== undefined && !['PreconditionFailed', 'SourceFailed'].includes(error.code);
  const [name, status] = isServiceError && answered !== 404 ? [cause?.name, answered] : (standard ?? []);
  if (name === undefined || status === undefined) return error;
  const $metadata = { ...cause?.$metadata, httpStatusCode: status };
  return Object.assign(error, { name, $fault: status < 500 ? 'client' : 'server', $metadata } satisfies SdkFields);
}
