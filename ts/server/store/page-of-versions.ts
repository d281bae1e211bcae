import { toByteString } from '../protocol/index.js';
import type { CatalogReader } from './catalog.js';
import { versionSpace } from './catalog-keys.js';
import { findObject, pageOfObjects } from './objects.js';
import type { BucketRecord, Version } from './records.js';
import { commonPrefixOf, type Page, type PageQuery, scanPage } from './scan-page.js';
import { checkVersionId, findVersion, NULL_VERSION, orderOf } from './versions.js';

/** Sorts before every order. */
const BEFORE_ALL = '-';

/** An id holds its own place, so paging goes on after the marker's version is deleted. 'null' has to be looked up. */
function orderOfMarker(reader: CatalogReader, bucket: BucketRecord, key: string, versionId: string): string {
  checkVersionId(versionId, 'version-id-marker');
  const version = versionId === NULL_VERSION ? findVersion(reader, bucket, key, versionId) : { versionId };
  return version ? orderOf(version) : BEFORE_ALL;
}

/** Versions and delete markers by key, and those of one key newest first. */
export function pageOfVersions(
  reader: CatalogReader,
  bucket: BucketRecord,
  query: PageQuery,
  versionMarker?: string,
): Page<Version> {
  const { marker, prefix, limit } = query;
  const order = marker && versionMarker ? orderOfMarker(reader, bucket, marker, versionMarker) : undefined;
  const current = pageOfObjects(reader, bucket, query);
  const history = scanPage<Version>(reader, versionSpace(bucket.name), query, order);
  if (order && marker.startsWith(prefix) && commonPrefixOf(marker, query) === undefined) {
    const promoted = findObject(reader, bucket, marker);
    if (promoted && orderOf(promoted) > order) current.records.unshift(promoted);
  }

  // The sort is stable, so a current version stays ahead of its history.
  const entries: { marker: string; record?: Version; bytes: string }[] = [
    ...[...current.records, ...history.records].map((record) => ({ marker: record.key, record })),
    ...[...new Set([...current.commonPrefixes, ...history.commonPrefixes])].map((marker) => ({ marker })),
  ]
    .map((entry) => ({ ...entry, bytes: toByteString(entry.marker) }))
    .sort((a, b) => (a.bytes < b.bytes ? -1 : a.bytes === b.bytes ? 0 : 1));
  const shown = entries.slice(0, limit);
  return {
    records: shown.flatMap(({ record }) => record ?? []),
    commonPrefixes: shown.flatMap(({ marker, record }) => (record ? [] : marker)),
    next: entries.length > limit || current.next || history.next ? shown.at(-1) : undefined,
  };
}
