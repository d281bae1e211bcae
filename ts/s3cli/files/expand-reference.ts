import type { ObjectStore } from '../../storage/index.js';
import { codeOf, usageError } from '../cli-error.js';
import type { Context } from '../context.js';
import { BY_PREFIX, type FileFilter, fileFilter, isPattern } from './file-filter.js';
import { assertUserKey, findById, findByKey, notFound } from './find-file.js';
import { addRecords, listFiles } from './list-files.js';
import { namingOf, SCHEME } from './naming.js';
import { labelOf, originalName, type StoredFile } from './stored-file.js';

/** How many files are looked up, copied or signed at once. */
export const WIDTH = 8;

export interface Match extends StoredFile {
  /**
   * Where the file belongs in a target folder: its key below the folder or the glob's fixed start, or else its
   * original name. It comes from the store, so it may hold `..` or anything else.
   */
  relativePath: string;
}

export interface Expansion {
  /** At least one, in key order. */
  files: Match[];
  /** The reference was a folder or a glob, however many files it found. */
  isPattern: boolean;
  /** The reference began with the bucket's name. */
  namesBucket?: boolean;
}

export interface ExpandOptions {
  /** The shortest start of an ID that is taken. */
  minIdLength?: number;
  /** Also take the empty `folder/` objects with which some tools mark folders. */
  markers?: boolean;
  /**
   * Refuse a key, folder or glob that names the bucket without `s3://`. In a bucket `logs`, `logs/**` means a folder while
   * that has files, and must not come to mean the whole bucket once it is empty.
   */
  needsScheme?: boolean;
}

/**
 * The files that a reference names, tried as a key, an alias, `bucket/…`, a folder or glob, and an ID or the start of
 * one. Finding none is `NotFound`.
 */
export async function expandReference(
  context: Context,
  reference: string,
  options: ExpandOptions = {},
): Promise<Expansion> {
  const { signal } = context.io;
  const store = await context.store();
  const naming = await namingOf(context);

  async function byKey(key: string): Promise<Expansion | undefined> {
    assertUserKey(key);
    if (key.endsWith('/') || key.startsWith(SCHEME)) return undefined;
    const file = await findByKey(store, key, signal).catch((error: unknown) => {
      // A disk may be unable to hold a key that is a good pattern.
      if (codeOf(error) !== 'InvalidKey' || !isPattern(key)) throw error;
    });
    return file ? single(file) : undefined;
  }

  async function byPatternOrId(text: string): Promise<Expansion> {
    if (isPattern(text))
      return { files: await matchAll(store, await fileFilter(text), text, options, signal), isPattern: true };
    try {
      return single(await findById(store, text, { signal, minIdLength: options.minIdLength }));
    } catch (error) {
      if (codeOf(error) !== 'NotFound') throw error;
      // Only a better message hangs on this listing, which the keys in use may not be allowed.
      const below = await store.list({ prefix: `${text}/`, limit: 1, signal }).catch(() => undefined);
      if (!below?.objects.length) throw error;
      throw notFound({ Key: text }, 'This is a folder: end it with / to take every file in it');
    }
  }

  const exact = await byKey(reference);
  if (exact) return exact;
  const alias = naming.aliasOf(reference);
  const text = alias ?? reference;
  const aliased = alias === undefined ? undefined : await byKey(alias);
  if (aliased) return aliased;
  const inBucket = isPattern(text) ? await patternInBucket(context, text) : naming.withoutBucket(text);
  if (inBucket === undefined) return byPatternOrId(text);
  if (inBucket === '') throw wholeBucket();
  const found = await byKey(inBucket);
  // What follows a bucket is a path from its top: never an ID, nor a name at any depth.
  if (!found && !isPattern(inBucket))
    throw notFound({ Key: inBucket }, 'Keys are exact; "s3cli ls" shows what is stored');
  if (options.needsScheme && !text.startsWith(SCHEME)) {
    const details: Record<string, string> = found ? { Key: text } : { Pattern: text };
    throw notFound(details, `No folder has this name. If it is the bucket's, start with ${SCHEME}`);
  }
  const files = found?.files ?? (await matchAll(store, await fileFilter(inBucket, true), inBucket, options, signal));
  return { files, isPattern: !found, namesBucket: true };
}

/** The files of several references, each file once. A reference that fails is reported, and the others still count. */
export async function findFiles(context: Context, references: string[], options?: ExpandOptions): Promise<Match[]> {
  // Settings that cannot be used are reported once, not for each reference.
  await Promise.all([context.store(), context.settings()]);
  const found = await context.each(references, (reference) => expandReference(context, reference, options), WIDTH);
  return [...new Map(found.flatMap(({ files }) => files.map((file) => [file.object.key, file] as const))).values()];
}

/** The rest of a pattern that starts with the bucket's name. A folder that is called as the bucket wins, as a key does. */
export async function patternInBucket(context: Context, pattern: string): Promise<string | undefined> {
  const rest = (await namingOf(context)).withoutBucket(pattern);
  if (rest === undefined || pattern.startsWith(SCHEME)) return rest;
  const prefix = pattern.slice(0, pattern.indexOf('/') + 1);
  for await (const _ of (await context.store()).iterate({ prefix, limit: 1, signal: context.io.signal }))
    return undefined;
  return rest;
}

function wholeBucket(): Error {
  return usageError('This names the whole bucket', 'To take every file, give the pattern "*"');
}

function single(file: StoredFile): Expansion {
  return { files: [{ ...file, relativePath: originalName(file) }], isPattern: false };
}

async function matchAll(
  store: ObjectStore,
  { prefix, base = '', matches }: FileFilter,
  pattern: string,
  options: ExpandOptions,
  signal?: AbortSignal,
): Promise<Match[]> {
  // What `prefix:$NAME` leaves when the variable is not set.
  if (pattern === BY_PREFIX) throw wholeBucket();
  const files: Match[] = [];
  for await (const file of listFiles(store, prefix, signal)) {
    const { key, size } = file.object;
    if (!matches(file) || (key.endsWith('/') && size === 0 && !options.markers)) continue;
    files.push({ ...file, relativePath: labelOf(file) === key ? key.slice(base.length) : originalName(file) });
  }
  if (files.length === 0) throw notFound({ Pattern: pattern }, 'Nothing matches; "s3cli ls" shows what is stored');
  await addRecords(store, files, signal);
  return files;
}
