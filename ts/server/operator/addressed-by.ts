import type { IncomingMessage, ServerResponse } from 'node:http';
import { parseRequest, type S3Request } from '../protocol/index.js';

/** The bucket and key that a request names. Undefined for a malformed one, which the S3 handler will refuse. */
export function addressedBy(
  incoming: IncomingMessage,
  outgoing: ServerResponse,
  domains: string[],
): Pick<S3Request, 'bucket' | 'key'> | undefined {
  try {
    return parseRequest(incoming, outgoing, domains);
  } catch {
    return undefined;
  }
}
