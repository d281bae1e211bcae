import { authorise, authoriseReplacing } from '../auth/index.js';
import type { BucketContext } from '../context.js';
import { invalidArgument, notImplemented, parseHttpDate, type RequestHeaders, S3Error } from '../protocol/index.js';
import {
  type BucketRecord,
  type CatalogReader,
  findObject,
  type ObjectRecord,
  requireObject,
  type Version,
} from '../store/index.js';

export function preconditionFailed(condition: string): S3Error {
  return new S3Error('PreconditionFailed', `The precondition ${condition} does not hold.`, { Condition: condition });
}

/** Whether a list of entity tags names this one. Like S3, it takes a tag without quotes. */
function etagMatches(list: string, etag: string, allowWeak = false): boolean {
  return list.split(',').some((entry) => {
    const tag = allowWeak ? entry.trim().replace(/^W\//, '') : entry.trim();
    return tag === '*' || tag === etag || tag === `"${etag}"`;
  });
}

/** Undefined when the header is absent or is not a date, which HTTP says to ignore. */
function modifiedSince(header: string | undefined, object: ObjectRecord): boolean | undefined {
  const since = header ? parseHttpDate(header) : Number.NaN;
  return Number.isNaN(since) ? undefined : Math.floor(object.modifiedAt / 1000) * 1000 > since;
}

const conditionHeaders = (prefix: string) => ({
  match: `${prefix}if-match`,
  noneMatch: `${prefix}if-none-match`,
  modified: `${prefix}if-modified-since`,
  unmodified: `${prefix}if-unmodified-since`,
});
const READ_CONDITIONS = { object: conditionHeaders(''), source: conditionHeaders('x-amz-copy-source-') };

/**
 * Evaluates the conditions on a read, where an entity tag overrides a date. Throws PreconditionFailed, or returns the
 * header by which the object counts as not modified, if there is one.
 */
export function checkReadConditions(
  headers: RequestHeaders,
  object: ObjectRecord,
  subject: keyof typeof READ_CONDITIONS,
): string | undefined {
  const names = READ_CONDITIONS[subject];
  const match = headers[names.match];
  if (match !== undefined) {
    if (!etagMatches(match, object.etag)) throw preconditionFailed(names.match);
  } else if (modifiedSince(headers[names.unmodified], object)) throw preconditionFailed(names.unmodified);
  const noneMatch = headers[names.noneMatch];
  if (noneMatch !== undefined) return etagMatches(noneMatch, object.etag, true) ? names.noneMatch : undefined;
  return modifiedSince(headers[names.modified], object) === false ? names.modified : undefined;
}

/** Comparing an entity tag tells what an object holds, so S3 asks for the right to read it. */
export function authoriseEtagCondition(context: BucketContext, key: string, list: string): void {
  if (list.trim() !== '*') authorise(context, 's3:GetObject', { bucket: context.bucket, key });
}

/**
 * What a write asks of the object that it replaces: whose it is, If-Match and If-None-Match. Only a call inside the
 * write's own transaction makes them atomic.
 */
export function checkWriteConditions(reader: CatalogReader, bucket: BucketRecord, context: BucketContext): void {
  authoriseReplacing(reader, bucket, context, 's3:PutObject');
  const { headers, key } = context.request;
  const { 'if-match': match, 'if-none-match': noneMatch } = headers;
  if (noneMatch !== undefined) {
    if (noneMatch !== '*') throw notImplemented('If-None-Match on a write with any value but *, and nor does S3');
    if (findObject(reader, bucket, key)) throw preconditionFailed('If-None-Match');
  }
  if (match === undefined) return;
  authoriseEtagCondition(context, key, match);
  if (!etagMatches(match, requireObject(reader, bucket, key).etag)) throw preconditionFailed('If-Match');
}

/** Whether a time that a client sent names the same second as this one. Throws InvalidArgument if it is no time. */
export function timeMatches(name: string, text: string, time: number): boolean {
  const sent = parseHttpDate(text);
  if (Number.isNaN(sent)) throw invalidArgument(name, text, 'a date and time');
  return Math.floor(sent / 1000) === Math.floor(time / 1000);
}

/** What must be true of a version for it to be deleted, as the client wrote it. */
export interface DeleteConditions {
  etag?: string;
  size?: string;
  modified?: string;
}

/** An entity tag needs the object to exist. A size or a time holds for one that does not. */
export function checkDeleteConditions(
  key: string,
  version: Version | undefined,
  { etag, size, modified }: DeleteConditions,
): void {
  if (etag !== undefined) {
    if (!version) throw new S3Error('NoSuchKey', undefined, { Key: key });
    if (version.deleteMarker || !etagMatches(etag, version.etag)) throw preconditionFailed('If-Match');
  }
  if (size !== undefined) {
    if (!/^\d+$/.test(size.trim())) throw invalidArgument('x-amz-if-match-size', size, 'a number of bytes');
    if (version && Number(size) !== (version.deleteMarker ? 0 : version.size))
      throw preconditionFailed('x-amz-if-match-size');
  }
  const timeHeader = 'x-amz-if-match-last-modified-time';
  if (modified !== undefined && version && !timeMatches(timeHeader, modified, version.modifiedAt)) {
    throw preconditionFailed(timeHeader);
  }
}
