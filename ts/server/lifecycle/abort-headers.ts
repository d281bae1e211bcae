import type { ResponseHeaders } from '../context.js';
import { encodeUriComponent, httpDate } from '../protocol/index.js';
import type { BucketRecord, UploadRecord } from '../store/index.js';
import { abortOf } from './rules.js';

/** For CreateMultipartUpload and ListParts: when a rule will abort the upload. */
export function abortHeaders(
  { lifecycle }: BucketRecord,
  { key, initiatedAt }: Pick<UploadRecord, 'key' | 'initiatedAt'>,
): ResponseHeaders {
  const abort = lifecycle && abortOf(lifecycle.rules, key, initiatedAt);
  if (!abort) return {};
  const id = abort.id.replace(/[^\x20-\x7e]+/g, encodeUriComponent);
  return { 'x-amz-abort-date': httpDate(abort.at), 'x-amz-abort-rule-id': id };
}
