import type { Context } from '../../context.js';
import type { RequestHeaders } from '../../protocol/index.js';
import type { BucketRecord, ObjectRecord } from '../../store/index.js';

/** What a policy is asked: may this requester do this to that? Every condition key is read from it. */
export interface Question {
  context: Context;
  action: string;
  bucket: BucketRecord;
  key?: string;
  versionId?: string;
  /** The version that the key names now, if there is one. */
  object?: ObjectRecord;
  /** The request's own, and for a part those that began its upload. */
  headers: RequestHeaders;
  /** Stands in for the `prefix` parameter. */
  prefix?: string;
  /** `headers` includes what the request's body asks for. */
  bodyIsRead?: boolean;
}
