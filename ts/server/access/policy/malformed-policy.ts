import { S3Error } from '../../protocol/index.js';

/** Where S3 has a message for the same fault, `problem` begins with it. */
export function malformedPolicy(problem: string): never {
  throw new S3Error('MalformedPolicy', `${problem}.`);
}
