import type { IncomingMessage } from 'node:http';
import type { Identity } from '../auth/index.js';
import type { ResponseHeaders } from '../context.js';
import type { S3Request } from '../protocol/index.js';
import type { Account } from '../store/index.js';
import type { LoggedRequest } from '../testing/index.js';

/** What an access log and metrics are told, once the last byte of an answer is handed over or its connection is lost. */
export interface AnsweredRequest extends LoggedRequest {
  /** Its headers and URL hold signatures and keys, which must not be written anywhere. */
  incoming: IncomingMessage;
  remoteAddress?: string;
  /** Undefined if the request could not be parsed. */
  request?: S3Request;
  /** Undefined if authentication failed or was not reached. */
  identity?: Identity;
  bucketOwner?: Account;
  responseHeaders: ResponseHeaders;
  /** Milliseconds until the answer began. */
  turnaround: number;
}
