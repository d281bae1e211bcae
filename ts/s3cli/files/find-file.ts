import type { ObjectStore } from '../../storage/index.js';
import { CliError, unlessMissing, usageError } from '../cli-error.js';
import { parseIdStart } from './id.js';
import { IdIndex } from './id-index.js';
import { type IdEntry, RESERVED_PREFIX } from './id-record.js';
import type { FoundFile } from './stored-file.js';

const MAX_CANDIDATES_SHOWN = 5;
const NAME_IS_NO_KEY = 'Give the ID or the exact key, not the name it was pushed under; "s3cli ls --long" shows both';

export interface FindOptions {
  signal?: AbortSignal;
  /** The shortest start of an ID that is taken. */
  minIdLength?: number;
}

/** Undefined if no object has exactly this key. */
export async function findByKey(store: ObjectStore, key: string, signal?: AbortSignal): Promise<FoundFile | undefined> {
  assertUserKey(key);
  const object = await unlessMissing(store.head(key, { signal }));
  return object && { object, record: await new IdIndex(store, signal).recordOf(key) };
}

/** Finds the file behind an ID or a unique start of one, in three requests. */
export async function findById(store: ObjectStore, reference: string, options: FindOptions): Promise<FoundFile> {
  const { signal, minIdLength = 1 } = options;
  const index = new IdIndex(store, signal);
  const start = parseIdStart(reference);
  const otherBucket = reference.includes('/') ? '. If this is BUCKET/KEY, choose that bucket with --bucket' : '';
  if (!start) throw notFound({ Key: reference }, `${NAME_IS_NO_KEY}${otherBucket}`);
  if (start.length < minIdLength) {
    throw notFound({ Key: reference }, `If this is the start of an ID, give at least ${minIdLength} characters of it`);
  }
  const entry = await onlyEntry(index, start);
  const record = entry && (await index.read(entry));
  const object = record && (await unlessMissing(store.head(record.key, { signal })));
  if (!object) throw notFound({ ID: reference }, 'No file has this ID or key; "s3cli ls" shows what is stored');
  return { object, record };
}

export function assertUserKey(key: string): void {
  if (key === '') throw usageError('The ID or key is empty', 'Check the shell variable that was meant to hold it');
  if (key.startsWith(RESERVED_PREFIX)) {
    throw usageError(`Keys below ${RESERVED_PREFIX} are reserved for the lookup of IDs`, 'Use another key', {
      Key: key,
    });
  }
}

async function onlyEntry(index: IdIndex, start: string): Promise<IdEntry | undefined> {
  const entries: IdEntry[] = [];
  for await (const entry of index.entries(start)) {
    if (entry.pointsTo) continue;
    if (entries.push(entry) > MAX_CANDIDATES_SHOWN) break;
  }
  if (entries.length <= 1) return entries[0];
  const ids = entries.map(({ id }, position) => (position < MAX_CANDIDATES_SHOWN ? id : '…'));
  throw new CliError('AmbiguousId', 'More than one ID starts this way', {
    details: { ID: start, Matches: ids.join(', ') },
    help: 'Give more characters of the ID',
  });
}

export function notFound(details: Record<string, string>, help: string): CliError {
  return new CliError('NotFound', 'Object not found', { details, help });
}
