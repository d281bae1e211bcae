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
  /** The request's own, with those that began a part's upload and those that stand for a body or a form. */
  headers: RequestHeaders;
  /** Stands in for the `prefix` parameter. */
  prefix?: string;
}
