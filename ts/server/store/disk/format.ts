import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { mkdir, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { OWN_FOLDER } from '../own-folder.js';
import { renameWhenFree } from './rename-when-free.js';
import { syncFolder, syncPath } from './sync-path.js';

export const FILES = {
  marker: 'format.json',
  /** The marker's name while the store is being created or emptied. */
  unfinishedMarker: 'format.json.new',
  lock: 'owner.mdb',
  catalog: 'catalog.mdb',
  reserve: 'reserve',
  blobs: 'blobs',
} as const;

const MARKER = { format: 'tstest-kit-s3', version: 1 };
const DATA = [FILES.catalog, `${FILES.catalog}-lock`, FILES.reserve, FILES.blobs];

export function damaged(problem: string): Error {
  return new Error(`${problem}. Nothing was changed. Restore ${OWN_FOLDER} from a backup, or choose another folder.`);
}

/** False for a folder that holds no store yet. Throws for one that is not ours or that we cannot read. Never writes. */
export function isFormatted(folder: string): boolean {
  const names = existsSync(folder) ? readdirSync(folder) : [];
  if (!names.includes(FILES.marker)) {
    const isEmpty = names.every((name) => name.startsWith(FILES.lock) || name.startsWith('.'));
    if (isEmpty || names.includes(FILES.unfinishedMarker)) return false;
    throw damaged(`${OWN_FOLDER} has files but no ${FILES.marker}, so it is damaged or not this server's`);
  }
  const { format, version } = parseMarker(readFileSync(join(folder, FILES.marker), 'utf8'));
  if (format !== MARKER.format || typeof version !== 'number' || !Number.isInteger(version) || version < 1) {
    throw damaged(`${OWN_FOLDER}/${FILES.marker} is damaged or not this server's`);
  }
  if (version > MARKER.version) {
    throw new Error(
      `its format is version ${version}, and this release reads up to ${MARKER.version}. Nothing was changed. Update tstest-kit, or choose another folder.`,
    );
  }
  return true;
}

function parseMarker(text: string): { format?: unknown; version?: unknown } {
  try {
    return JSON.parse(text.trim()) ?? {};
  } catch {
    return {};
  }
}

/** Empties a locked folder that `isFormatted` accepted. If the process dies before `finishFormat`, it is done again. */
export async function beginFormat(folder: string): Promise<void> {
  const unfinished = join(folder, FILES.unfinishedMarker);
  // Renamed, not written anew, so that a full disk can be emptied.
  if (existsSync(join(folder, FILES.marker))) await renameWhenFree(join(folder, FILES.marker), unfinished);
  else await writeFile(unfinished, '');
  await syncFolder(folder);
  await Promise.all(DATA.map((name) => rm(join(folder, name), { recursive: true, force: true, maxRetries: 3 })));
  await writeFile(unfinished, `${JSON.stringify(MARKER)}\n`);
  await mkdir(join(folder, FILES.blobs));
}

/** Call it once the catalog exists. */
export async function finishFormat(folder: string): Promise<void> {
  const files = [FILES.unfinishedMarker, FILES.catalog, FILES.lock];
  await Promise.all([...files.map((name) => syncPath(join(folder, name), 'r+')), syncFolder(folder)]);
  await renameWhenFree(join(folder, FILES.unfinishedMarker), join(folder, FILES.marker));
  await syncFolder(folder);
}
