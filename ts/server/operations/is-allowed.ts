import { authorise } from '../auth/index.js';
import { S3Error } from '../protocol/index.js';

/** For a part of an answer that S3 leaves out, without an error, when the caller may not see it. */
export function isAllowed(...request: Parameters<typeof authorise>): boolean {
  try {
    authorise(...request);
    return true;
  } catch (error) {
    if (error instanceof S3Error) return false;
    throw error;
  }
}
