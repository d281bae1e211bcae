import type { BucketContext, Result } from '../context.js';
import { element, field, invalidArgument, xmlDocument } from '../protocol/index.js';
import { type ObjectRecord, pageOfObjects } from '../store/index.js';
import { keyEncoder, pageQuery } from './parameters.js';
import { commonPrefixElements, listedObjectFields } from './response-fields.js';

/** Marks our continuation tokens, and their format. */
const TOKEN_VERSION = '1';

const tokenFor = (marker: string): string => TOKEN_VERSION + Buffer.from(marker).toString('base64url');

function markerIn(token: string): string {
  const marker = Buffer.from(token.slice(TOKEN_VERSION.length), 'base64url').toString();
  if (tokenFor(marker) !== token) throw invalidArgument('continuation-token', token, 'a token from an earlier page');
  return marker;
}

/** One page, as the elements that both forms of listing share. */
function list(context: BucketContext, marker: string, withOwner: boolean) {
  const { store, bucket } = context;
  const { query } = context.request;
  const encode = keyEncoder(query);
  const asked = pageQuery(query, marker, 'max-keys');
  const { prefix, delimiter, limit } = asked;
  const { records, commonPrefixes, next } = pageOfObjects(store.catalog, bucket, asked);
  const entry = (object: ObjectRecord): string =>
    element('Contents', field('Key', encode(object.key)), listedObjectFields(context, object, withOwner));
  const head = [
    field('Name', bucket.name),
    field('Prefix', encode(prefix)),
    field('MaxKeys', limit),
    field('Delimiter', encode(delimiter || undefined)),
    field('EncodingType', query.get('encoding-type')),
    field('IsTruncated', next !== undefined),
  ].join('');
  const entries = records.map(entry).join('') + commonPrefixElements(commonPrefixes.map(encode));
  return { head, entries, encode, count: records.length + commonPrefixes.length, nextMarker: next?.marker };
}

export function listObjects(context: BucketContext): Result {
  const { query } = context.request;
  const marker = query.get('marker') ?? '';
  const { head, entries, encode, nextMarker } = list(context, marker, true);
  // Without a delimiter S3 leaves NextMarker out, and the client goes on from the last key.
  const next = query.get('delimiter') ? field('NextMarker', encode(nextMarker)) : '';
  return { body: xmlDocument('ListBucketResult', head, field('Marker', encode(marker)), next, entries) };
}

export function listObjectsV2(context: BucketContext): Result {
  const { query } = context.request;
  if (query.get('list-type') !== '2') throw invalidArgument('list-type', query.get('list-type') ?? '', '2');
  const token = query.get('continuation-token');
  const startAfter = query.get('start-after');
  const marker = token ? markerIn(token) : (startAfter ?? '');
  const { head, entries, encode, count, nextMarker } = list(context, marker, query.get('fetch-owner') === 'true');
  return {
    body: xmlDocument(
      'ListBucketResult',
      head,
      field('KeyCount', count),
      field('ContinuationToken', token),
      field('NextContinuationToken', nextMarker && tokenFor(nextMarker)),
      field('StartAfter', encode(startAfter)),
      entries,
    ),
  };
}
