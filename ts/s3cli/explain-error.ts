import type { StorageErrorCode } from '../storage/index.js';
import { CliError, codeOf } from './cli-error.js';

interface Explanation {
  message: string;
  help: string;
  exitCode?: 2;
}

const STORAGE: Partial<Record<StorageErrorCode, Explanation>> = {
  NotFound: { message: 'Object not found', help: 'It may have just been deleted; "s3cli ls" shows what is stored' },
  NoSuchBucket: {
    message: 'Bucket not found',
    help: '"s3cli whoami" shows the settings in use; "s3cli bucket create" makes a bucket',
  },
  AlreadyExists: { message: 'The bucket exists already', help: 'Choose another name' },
  BucketNotEmpty: { message: 'The bucket is not empty', help: 'Delete its files first' },
  PreconditionFailed: { message: 'The object was changed meanwhile', help: 'Nothing was overwritten; try again' },
  InvalidRange: { message: 'The range is outside the file', help: '"s3cli info" shows its size' },
  AccessDenied: {
    message: 'Access denied',
    help: 'Check the keys and their rights; "s3cli whoami" shows which are in use',
  },
  InvalidKey: { message: 'The store cannot hold this key', help: 'Use another key' },
  InvalidArgument: { message: 'The store refused the request', help: 'Correct what the cause names, and try again' },
  InvalidConfig: { message: 'The settings cannot be used', help: '"s3cli config list" shows them', exitCode: 2 },
  Unsupported: { message: 'The provider cannot do this', help: 'Leave the option out, or use another provider' },
  SourceFailed: { message: 'The input could not be read', help: 'Nothing was stored; check the input and push again' },
  Incomplete: { message: 'The download broke off', help: 'Try again' },
  Unavailable: { message: 'The store is unavailable', help: 'Check the endpoint and the network, and try again' },
  NoSpace: { message: 'The store is full', help: 'Free some space, and try again' },
};

const LOCAL_FILE: Explanation = {
  message: 'A local file could not be used',
  help: 'Check the path, its permissions, the free space, and that no other program has it locked',
};

const UNEXPECTED: Explanation = {
  message: 'The operation failed',
  help: 'Check the cause above; --verbose shows the store and each request',
};

/** Brings whatever was thrown into the one form that users see. A storage error keeps its code. */
export function explainError(error: unknown): CliError {
  if (error instanceof CliError) return error;
  const details = { Cause: error instanceof Error ? error.message : String(error) };
  const explain = (code: string, { message, ...rest }: Explanation): CliError =>
    new CliError(code, message, { details, ...rest });
  if (error instanceof Error && error.name === 'StorageError') {
    const code = codeOf(error) as StorageErrorCode;
    return explain(code, STORAGE[code] ?? UNEXPECTED);
  }
  return error instanceof Error && 'syscall' in error
    ? explain('FileError', LOCAL_FILE)
    : explain('Unknown', UNEXPECTED);
}
