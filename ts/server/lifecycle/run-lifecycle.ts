import type { Settings } from '../config.js';
import { nextTurn } from '../next-turn.js';
import { DAY } from '../storage-class/index.js';
import {
  addDeleteMarker,
  allBuckets,
  type BucketRecord,
  type CatalogReader,
  type Change,
  findBucket,
  findUpload,
  pageOfUploads,
  partsOf,
  removeUpload,
  removeVersion,
  type Store,
  type UploadRecord,
  updateBucket,
  updateObject,
  type Version,
} from '../store/index.js';
import type { Action } from './due-action.js';
import { type Batch, planBatch } from './plan-batch.js';
import { abortOf, type Rule } from './rules.js';

/** Few, because each may have 10,000 parts. */
const BATCH_UPLOADS = 20;

interface Run {
  store: Store;
  settings: Settings;
  signal?: AbortSignal;
}

function apply(change: Change, bucket: BucketRecord, action: Action): void {
  if (action.kind === 'remove') removeVersion(change, bucket, action.version);
  else if (action.kind === 'hide') {
    addDeleteMarker(change, bucket, { key: action.version.key, owner: bucket.owner, modifiedAt: action.at });
  } else {
    const { version, storageClass } = action;
    updateObject(change, bucket, version, { settings: { ...version.settings, storageClass } });
  }
}

/** The prefixes under which versions can be due, without those that lie inside another. */
function prefixesOf(rules: Rule[]): string[] {
  const onVersions = (rule: Rule): boolean =>
    Boolean(rule.expiration || rule.noncurrentExpiration || rule.expiredMarkers) ||
    rule.transitions.length + rule.noncurrentTransitions.length > 0;
  const all = rules.filter((rule) => rule.enabled && onVersions(rule)).map((rule) => rule.filter.prefix ?? '');
  const outermost: string[] = [];
  for (const prefix of all.sort()) {
    const last = outermost.at(-1);
    if (last === undefined || !prefix.startsWith(last)) outermost.push(prefix);
  }
  return outermost;
}

async function sweepVersions({ store, settings, signal }: Run, name: string, prefix: string): Promise<void> {
  let after: Version | undefined;
  const plan = (reader: CatalogReader, bucket: BucketRecord | undefined): Batch =>
    bucket ? planBatch(reader, bucket, prefix, after, settings.clock.now()) : { actions: [], done: true };
  while (!signal?.aborted) {
    let batch = plan(store.catalog, findBucket(store.catalog, name));
    // That plan only shows that a write is needed. Objects and rules may change before the transaction begins.
    if (batch.actions.length > 0) {
      batch = await store.transact((change) => {
        const bucket = findBucket(change, name);
        const certain = plan(change, bucket);
        if (bucket) for (const action of certain.actions) apply(change, bucket, action);
        return certain;
      });
    }
    after = batch.settled;
    await nextTurn();
    if (batch.done) return;
  }
}

/** A rule that covers an upload decides alone. Otherwise it is abandoned once nothing was added for the set days. */
function isOver(reader: CatalogReader, bucket: BucketRecord, upload: UploadRecord, settings: Settings): boolean {
  const now = settings.clock.now();
  const abort = bucket.lifecycle && abortOf(bucket.lifecycle.rules, upload.key, upload.initiatedAt);
  if (abort) return abort.at <= now;
  const { expirationDays } = settings.multipart;
  const cutoff = now - expirationDays * DAY;
  if (expirationDays === 0 || upload.initiatedAt > cutoff) return false;
  for (const part of partsOf(reader, upload)) if (part.modifiedAt > cutoff) return false;
  return true;
}

async function sweepUploads({ store, settings, signal }: Run, name: string): Promise<void> {
  let after: UploadRecord | undefined;
  while (!signal?.aborted) {
    const seen = findBucket(store.catalog, name);
    if (!seen) return;
    const query = { prefix: '', delimiter: '', marker: after?.key ?? '', limit: BATCH_UPLOADS };
    const page = pageOfUploads(store.catalog, seen, query, after?.id);
    if (page.records.length === 0) return;
    const over = page.records.filter((upload) => isOver(store.catalog, seen, upload, settings));
    if (over.length > 0) {
      await store.transact((change) => {
        const bucket = findBucket(change, name);
        if (!bucket) return;
        for (const { key, id } of over) {
          const upload = findUpload(change, bucket, key, id);
          if (upload && isOver(change, bucket, upload, settings)) removeUpload(change, bucket, upload);
        }
      });
    }
    await nextTurn();
    after = page.next?.record;
    if (!after) return;
  }
}

async function sweepBucket(run: Run, { name, lifecycle, versioning }: BucketRecord): Promise<void> {
  const { store, settings, signal } = run;
  await sweepUploads(run, name);
  if (!lifecycle) return;
  const began = settings.clock.now();
  for (const prefix of prefixesOf(lifecycle.rules)) await sweepVersions(run, name, prefix);
  if (signal?.aborted || !versioning) return;
  // A version that is found expired after this, because its delete marker was taken away, gets a marker of that day.
  await store.transact((change) => {
    const bucket = findBucket(change, name);
    if (bucket?.lifecycle?.ranAt !== lifecycle.ranAt) return;
    updateBucket(change, bucket, { lifecycle: { ...bucket.lifecycle, ranAt: Math.min(began, settings.clock.now()) } });
  });
}

/**
 * Does all that the buckets' rules make due by `settings.clock`, however far it has jumped, and removes abandoned
 * uploads. Requests are served between batches, and runs may overlap. `signal` ends a run after its batch.
 */
export async function runLifecycle(store: Store, settings: Settings, signal?: AbortSignal): Promise<void> {
  for (const bucket of [...allBuckets(store.catalog)]) await sweepBucket({ store, settings, signal }, bucket);
}
