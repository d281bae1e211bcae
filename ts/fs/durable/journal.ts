import { createHash, randomBytes } from 'node:crypto';
import fs from 'node:fs/promises';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { nodeLowLevel } from '../node-low-level.js';
import { removeIfThere, writeNewFile } from './new-file.js';
import { syncParents } from './sync.js';

const VERSION = 1;
const STATES = ['staging', 'applying', 'committed'] as const;
const FILE_NAME = /^([0-9a-f]{24})\.([0-9a-f]{20})\.(journal|recovering|tmp)$/;

export interface IJournalChange {
  path: string;
  /** Numbers this change's two files beside `path`. */
  slot: number;
  existed: boolean;
  /** The inode of the folder, which tells it from the empty mount point of a disk that is not there. */
  folder: string;
  /** The fingerprint of what is put at `path`. A deletion has none, and nor has any change while staging. */
  placed?: string;
}

export interface IJournal {
  /** Starts with the time, so later transactions sort later. */
  id: string;
  /** Only while `applying` can the paths themselves be partly changed. */
  state: (typeof STATES)[number];
  changes: IJournalChange[];
}

export interface IJournalName {
  id: string;
  owner: string;
  /** 'recovering' is a journal that its owner took over, and 'tmp' one that is being written. */
  role: string;
}

export function newTransactionId(): string {
  return Date.now().toString(16).padStart(12, '0') + randomBytes(6).toString('hex');
}

export function journalPath(directory: string, { id, owner, role }: IJournalName): string {
  return join(directory, `${id}.${owner}.${role}`);
}

export function parseJournalName(name: string): IJournalName | undefined {
  const [, id, owner, role] = FILE_NAME.exec(name) ?? [];
  return id && owner && role ? { id, owner, role } : undefined;
}

/** Where a change's new content waits, and where its earlier content is kept. */
export function filesOf({ id }: IJournal, { path, slot }: IJournalChange): { staged: string; kept: string } {
  const stem = join(dirname(path), `.smartfs-${id}-${slot}`);
  return { staged: `${stem}.new.tmp`, kept: `${stem}.old.tmp` };
}

/** Replaces the journal in one step, and returns once that is on the disk. */
export async function writeJournal(path: string, transaction: IJournal): Promise<void> {
  const text = `${JSON.stringify({ version: VERSION, sha256: checksumOf(transaction), transaction })}\n`;
  const temporary = path.replace(/\w+$/, 'tmp');
  try {
    await writeNewFile(temporary, { chunks: [Buffer.from(text)] });
    await nodeLowLevel.renameFile(temporary, path);
  } catch (error) {
    await removeIfThere(temporary).catch(() => {});
    throw error;
  }
  await syncParents(path);
}

export async function readJournal(path: string): Promise<IJournal> {
  const text = await fs.readFile(path, 'utf8');
  const refuse = (problem: string, advice: string): never => {
    const message = `EJOURNAL: the transaction journal ${path} ${problem}. Nothing was changed. ${advice}`;
    throw Object.assign(new Error(message), { code: 'EJOURNAL', path });
  };
  const damaged = (how: string): never => {
    const kept = `.smartfs-${parseJournalName(basename(path))?.id}-*.old.tmp`;
    const advice = `Its transaction may be half done: earlier contents are in files named ${kept} beside the files it changed.`;
    return refuse(`is damaged (${how})`, `${advice} Check those, then move the journal out of its folder.`);
  };
  let stored: { version?: unknown; sha256?: unknown; transaction?: unknown } | null;
  try {
    stored = JSON.parse(text.trim());
  } catch {
    return damaged('it is not JSON');
  }
  if (typeof stored?.version === 'number' && stored.version > VERSION) {
    const problem = `has version ${stored.version}, and this tstest-kit reads version ${VERSION}`;
    return refuse(problem, 'Open it with the newer tstest-kit that wrote it.');
  }
  if (stored?.version !== VERSION) return damaged('it has no version');
  if (!isJournal(stored.transaction)) return damaged('it does not describe a transaction');
  return stored.sha256 === checksumOf(stored.transaction) ? stored.transaction : damaged('its checksum is wrong');
}

function checksumOf(transaction: IJournal): string {
  return createHash('sha256').update(JSON.stringify(transaction)).digest('hex');
}

function isJournal(value: unknown): value is IJournal {
  const { id, state, changes } = (value ?? {}) as Partial<IJournal>;
  const isChange = (change: Partial<IJournalChange> | null): boolean =>
    typeof change?.path === 'string' &&
    isAbsolute(change.path) &&
    Number.isInteger(change.slot) &&
    typeof change.existed === 'boolean';
  const isKnown = STATES.some((known) => known === state);
  return /^[0-9a-f]{24}$/.test(String(id)) && isKnown && Array.isArray(changes) && changes.every(isChange);
}
