import {
  type BucketRecord,
  type CatalogReader,
  NULL_VERSION,
  pageOfVersions,
  type Version,
  versionsOf,
} from '../store/index.js';
import { type Action, dueAction, type Standing } from './due-action.js';

const BATCH_VERSIONS = 250;
/** The current version, the 100 noncurrent ones that a rule can keep at most, and one more. */
const NEWEST_NEEDED = 102;

export interface Batch {
  actions: Action[];
  /** The next batch begins after this version. Those that were acted on are looked at again, for what follows. */
  settled?: Version;
  done: boolean;
}

function newestOf(reader: CatalogReader, bucket: BucketRecord, key: string): Version[] {
  const newest: Version[] = [];
  for (const version of versionsOf(reader, bucket, key)) if (newest.push(version) === NEWEST_NEEDED) break;
  return newest;
}

/** A version has been noncurrent since the one after it was written. */
function standingOf(version: Version, newest: Version[], listedBefore: Version | undefined): Standing {
  const index = newest.findIndex(({ versionId }) => versionId === version.versionId);
  if (index === 0) return { is: 'current', alone: newest.length === 1 };
  const successor = index > 0 ? newest[index - 1] : (listedBefore ?? newest[0]);
  return { is: 'noncurrent', since: successor.modifiedAt, newerNoncurrent: index > 0 ? index - 1 : NEWEST_NEEDED };
}

/** What is due among the next versions under a prefix. It only reads, and only a bounded number of records. */
export function planBatch(
  reader: CatalogReader,
  bucket: BucketRecord,
  prefix: string,
  after: Version | undefined,
  now: number,
): Batch {
  const { lifecycle } = bucket;
  if (!lifecycle) return { actions: [], done: true };
  const query = { prefix, delimiter: '', marker: after?.key ?? '', limit: BATCH_VERSIONS };
  const page = pageOfVersions(reader, bucket, query, after?.versionId === NULL_VERSION ? after.rank : after?.versionId);
  const actions: Action[] = [];
  let newest = after && bucket.versioning ? newestOf(reader, bucket, after.key) : [];

  // The batch before may have left a delete marker with nothing behind it.
  if (newest.length === 1 && newest[0].deleteMarker && page.records[0]?.key !== newest[0].key) {
    const action = dueAction(lifecycle, newest[0], { is: 'current', alone: true }, now);
    if (action) actions.push(action);
  }

  let settled = after;
  let before = after;
  let hiddenKey: string | undefined;
  for (const version of page.records) {
    // A new delete marker changes the standing of every version of its key.
    if (version.key === hiddenKey) continue;
    if (bucket.versioning && version.key !== newest[0]?.key) newest = newestOf(reader, bucket, version.key);
    const standing: Standing = bucket.versioning ? standingOf(version, newest, before) : { is: 'unversioned' };
    const action = dueAction(lifecycle, version, standing, now);
    if (action) actions.push(action);
    if (action?.kind === 'hide') hiddenKey = version.key;
    if (actions.length === 0) settled = version;
    before = version;
  }
  return { actions, settled, done: actions.length === 0 && !page.next };
}
