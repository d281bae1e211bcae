import { existsSync } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { parsePolicy } from '../../access/policy/index.js';
import type { ServerState } from '../../http/index.js';
import { S3Error } from '../../protocol/index.js';
import { findObject, OWN_FOLDER, requireBucket, updateBucket } from '../../store/index.js';
import { DirectWriter } from '../direct-writer.js';
import { forEachAtOnce } from '../for-each-at-once.js';
import { walkFolder } from '../walk-folder.js';
import { importObject, keyOfFile, MD5_SUFFIX, METADATA_SUFFIX, OBJECT_SUFFIX } from './import-object.js';
import { ImportReport } from './import-report.js';
import { readSidecar } from './read-sidecar.js';

const POLICIES = '.policies';
const POLICY_SUFFIX = '.policy.json';
const UPLOADS = '.multipart';
const REPORT = join(OWN_FOLDER, 'import-report.txt');
const PRINTED_PROBLEMS = 20;

/**
 * Copies a folder in smartstorage's standalone layout into the store, the first time that it is opened. Call it before
 * the server listens: an object that is already in the store is then one that an interrupted import has done.
 */
export async function importLegacyFolder(state: ServerState): Promise<void> {
  const { store, settings } = state;
  const { directory } = store;
  if (directory === undefined || !store.importIsPending) return;
  const entries = await readdir(directory, { withFileTypes: true });
  const visible = entries.filter(({ name }) => !name.startsWith('.') && name !== 'lost+found');
  const buckets = visible.filter((entry) => entry.isDirectory()).map(({ name }) => name);
  if (!(await isLegacy(directory, buckets))) return store.markImported();

  const report = new ImportReport(join(directory, REPORT));
  for (const link of visible.filter((entry) => entry.isSymbolicLink())) {
    report.add(link.name, 'was not imported: it is a link.');
  }
  // The old server had no limit on metadata, and what it holds is not to be lost to ours.
  const lenient = { ...state, settings: { ...settings, limits: { ...settings.limits, maxMetadataSize: 32_768 } } };
  let objects = 0;
  for (const name of buckets) objects += await importBucket(lenient, directory, name, report);
  for (const file of await namesIn(directory, POLICIES, report)) {
    if (file.endsWith(POLICY_SUFFIX)) await importPolicy(state, directory, file, report);
  }
  for (const id of await namesIn(directory, UPLOADS, report)) {
    report.add(`${UPLOADS}/${id}`, 'was not imported: it is an unfinished upload.');
  }
  await store.markImported();

  state.log('info', 'Imported a smartstorage folder, whose files are no longer used', { directory, objects });
  for (const problem of [...report.lines].slice(0, PRINTED_PROBLEMS)) {
    state.log('warn', 'The import met a problem', { problem, report: report.path });
  }
}

/** Any other folder is left alone, so that its subfolders do not become buckets. */
async function isLegacy(directory: string, folders: string[]): Promise<boolean> {
  if (existsSync(join(directory, POLICIES)) || existsSync(join(directory, UPLOADS))) return true;
  for (const folder of folders) {
    for await (const { name } of walkFolder(join(directory, folder))) if (name.endsWith(OBJECT_SUFFIX)) return true;
  }
  return false;
}

function namesIn(directory: string, folder: string, report: ImportReport): Promise<string[]> {
  return readdir(join(directory, folder)).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'ENOENT') report.add(folder, `cannot be listed: ${error.message}`);
    return [];
  });
}

/** Gives the number of objects that the bucket then has. */
async function importBucket(
  state: ServerState,
  directory: string,
  bucket: string,
  report: ImportReport,
): Promise<number> {
  const folder = join(directory, bucket);
  const { birthtimeMs, mtimeMs } = await stat(folder);
  const writer = await DirectWriter.open(state, bucket, Math.floor(birthtimeMs || mtimeMs)).catch((error) => {
    if (!(error instanceof S3Error)) throw error;
    report.add(bucket, `was not imported: ${error.message}`);
  });
  if (!writer) return 0;

  let objects = 0;
  await forEachAtOnce(walkFolder(folder), async ({ name, path, problem }) => {
    const complain = (suffix: string, text: string): void => report.add(`${bucket}/${name}${suffix}`, text);
    if (problem) return complain('', `was not imported: it ${problem}.`);
    if (name.endsWith(OBJECT_SUFFIX)) {
      const key = keyOfFile(name);
      const isDone = Buffer.byteLength(key) <= 1024 && findObject(state.store.catalog, writer.bucket, key);
      if (isDone || (await importObject(writer, key, path, complain))) objects++;
      return;
    }
    const suffix = [METADATA_SUFFIX, MD5_SUFFIX].find((ending) => name.endsWith(OBJECT_SUFFIX + ending));
    if (!suffix) complain('', `was not imported: its name does not end in ${OBJECT_SUFFIX}.`);
    else if (!existsSync(join(folder, name.slice(0, -suffix.length))))
      complain('', 'describes an object that is missing.');
  });
  return objects;
}

async function importPolicy(
  { store }: ServerState,
  directory: string,
  file: string,
  report: ImportReport,
): Promise<void> {
  const name = file.slice(0, -POLICY_SUFFIX.length);
  let policy: string;
  try {
    requireBucket(store.catalog, name);
    policy = (await readSidecar(join(directory, POLICIES, file))) ?? '';
    parsePolicy(policy, name);
  } catch (error) {
    return report.add(`${POLICIES}/${file}`, `was not imported, so ${name} has no policy: ${(error as Error).message}`);
  }
  await store.transact((change) => updateBucket(change, requireBucket(change, name), { policy, everShared: true }));
}
