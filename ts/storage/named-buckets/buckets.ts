import { pluginFactoryOf } from '../plugin-registry.js';
import { invalidConfig } from '../settings.js';
import { quote, StorageError, toStorageError } from '../storage-error.js';
import type { BucketConfig } from './bucket-config.js';
import { sameSnapshot, snapshotOf } from './config-snapshot.js';
import { type BucketInstance, openBucket } from './open-bucket.js';

/** An instance, and all that keeps it open. */
interface Held {
  snapshot: unknown[];
  opening: Promise<BucketInstance>;
  names: number;
  calls: Set<Promise<unknown>>;
}

interface Named {
  held: Held;
  bucket: BucketInstance;
  /** The turns of the first and the latest `initBucket` for this name. Calls count as made, not as finished. */
  first: number;
  latest: number;
}

const shareable = new Set<Held>();
const named = new Map<string, Named>();
let turns = 0;

/**
 * Opens a bucket for the file functions, and gives its name: `name`, or else the config's `bucketName`. A name in use
 * is given the new bucket. It makes no request; `checkBucketAuth` does.
 */
export async function initBucket(config: BucketConfig, name?: string): Promise<string> {
  checkConfig(config, name);
  const key = name || config.bucketName;
  const turn = turns++;
  const held = hold(config);
  const bucket = await held.opening.catch((error: unknown) => {
    release(held);
    throw toStorageError(error, { action: 'open the bucket', key }, 'InvalidConfig');
  });
  const before = named.get(key);
  const first = Math.min(turn, before?.first ?? turn);
  const overtaken = before !== undefined && before.latest > turn;
  named.set(key, overtaken ? { ...before, first } : { held, bucket, first, latest: turn });
  if (before) release(overtaken ? held : before.held);
  return key;
}

/** The bucket of that name, or the first one. Throws if there is none. */
export function getBucket(name?: string): BucketInstance {
  return find(name).bucket;
}

/** The names in use, oldest first. */
export function listBuckets(): string[] {
  return [...named].sort(([, a], [, b]) => a.first - b.first).map(([name]) => name);
}

/** Forgets one name, or all of them. Calls under way finish first. No file is deleted, but a memory bucket's are gone. */
export function resetBucket(name?: string): void {
  for (const [key, { held }] of named) {
    if (name !== undefined && key !== name) continue;
    named.delete(key);
    release(held);
  }
}

/** Keeps the bucket open until `call` has settled. */
export async function withBucket<T>(
  name: string | undefined,
  call: (bucket: BucketInstance) => Promise<T>,
): Promise<T> {
  const { held, bucket } = find(name);
  const result = call(bucket);
  held.calls.add(result);
  return result.finally(() => held.calls.delete(result));
}

function find(name: string | undefined): Named {
  const found = named.get(name ?? listBuckets()[0]);
  if (found) return found;
  const problem = name === undefined ? 'There is no bucket yet' : `There is no bucket named ${quote(String(name))}`;
  const others = named.size > 0 ? ` The names in use are ${listBuckets().map(quote).join(', ')}.` : '';
  throw invalidConfig(`${problem}. Call initBucket first, and await it.${others}`);
}

/** Memory and plugins may keep their files in the instance, so equal configs share one. Other stores need not. */
function hold(config: BucketConfig): Held {
  // A relative folder means another place after a change of directory.
  const snapshot = snapshotOf([config, config.rootDirectory && process.cwd()]);
  const held = [...shareable].find((each) => sameSnapshot(each.snapshot, snapshot)) ?? {
    snapshot,
    opening: openBucket({ ...config }),
    names: 0,
    calls: new Set(),
  };
  if (config.provider === 'memory' || pluginFactoryOf(config.provider)) shareable.add(held);
  held.names++;
  return held;
}

function release(held: Held): void {
  if (--held.names > 0) return;
  shareable.delete(held);
  Promise.allSettled(held.calls)
    .then(async () => (await held.opening).store.close())
    // A failure to open has been reported, and one to close has no caller left to tell.
    .catch(() => {});
}

function checkConfig(config: BucketConfig, name: string | undefined): void {
  if (typeof config?.provider !== 'string' || typeof config.bucketName !== 'string' || !config.bucketName) {
    throw invalidConfig(
      'initBucket needs a "provider" and a "bucketName", as in { provider: "memory", bucketName: "a" }.',
    );
  }
  if (name !== undefined && typeof name !== 'string') throw invalidConfig("A bucket's name must be a string.");
  if ((config.cache as { enabled?: unknown } | undefined)?.enabled) {
    throw new StorageError('Unsupported', 'There is no cache: every call reaches the provider. Leave "cache" out.');
  }
}
