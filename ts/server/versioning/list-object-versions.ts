import { listedOwner } from '../access/index.js';
import type { BucketContext, Result } from '../context.js';
import {
  accountElement,
  commonPrefixElements,
  keyEncoder,
  listedObjectFields,
  pageQuery,
  timeField,
} from '../operations/index.js';
import { element, field, invalidArgument, xmlDocument } from '../protocol/index.js';
import { findVersion, pageOfVersions, type Version } from '../store/index.js';

export function listObjectVersions(context: BucketContext): Result {
  const { store, bucket } = context;
  const { query } = context.request;
  const encode = keyEncoder(query);
  const marker = query.get('key-marker') ?? '';
  const versionMarker = query.get('version-id-marker') ?? '';
  if (versionMarker && !marker) throw invalidArgument('version-id-marker', versionMarker, 'given with key-marker');
  const asked = pageQuery(query, marker, 'max-keys');
  const { prefix, delimiter, limit } = asked;
  const page = pageOfVersions(store.catalog, bucket, asked, versionMarker);

  const entry = (version: Version, index: number): string => {
    const { key, versionId } = version;
    // Only the marker's own key can have begun on an earlier page.
    const isLatest =
      key === marker
        ? findVersion(store.catalog, bucket, key)?.versionId === versionId
        : key !== page.records[index - 1]?.key;
    const name = field('Key', encode(key)) + field('VersionId', versionId) + field('IsLatest', isLatest);
    return version.deleteMarker
      ? element(
          'DeleteMarker',
          name,
          timeField('LastModified', version.modifiedAt),
          accountElement('Owner', listedOwner(bucket, version.owner)),
        )
      : element('Version', name, listedObjectFields(context, version, true));
  };
  return {
    body: xmlDocument(
      'ListVersionsResult',
      field('Name', bucket.name),
      field('Prefix', encode(prefix)),
      field('KeyMarker', encode(marker)),
      field('VersionIdMarker', versionMarker),
      field('NextKeyMarker', encode(page.next?.marker)),
      field('NextVersionIdMarker', page.next?.record?.versionId),
      field('MaxKeys', limit),
      field('Delimiter', encode(delimiter || undefined)),
      field('EncodingType', query.get('encoding-type')),
      field('IsTruncated', page.next !== undefined),
      page.records.map(entry).join(''),
      commonPrefixElements(page.commonPrefixes.map(encode)),
    ),
  };
}
