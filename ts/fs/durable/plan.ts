import { constants, type Stats } from 'node:fs';
import fs from 'node:fs/promises';
import { dirname, isAbsolute, join, parse, resolve, sep } from 'node:path';
import { contentBytes } from '../content-bytes.js';
import { ignoreMissing } from '../error-code.js';
import { posixError } from '../posix-error.js';
import { targetOf } from '../transactions/index.js';
import type { ITransactionOperation, TTransactionOperationType } from '../types.js';
import type { IFileRecipe } from './new-file.js';

export type TEntry =
  | { kind: 'missing' | 'directory' | 'special' }
  | { kind: 'link'; target: string }
  /** `untouched` means that it is still exactly the file at `recipe.base`, so a hard link can stand for it. */
  | { kind: 'file'; recipe: IFileRecipe; untouched: boolean };

export interface IPlannedChange {
  /** Absolute, and through no link. */
  path: string;
  before: TEntry;
  after: TEntry;
}

const WINDOWS = process.platform === 'win32';
const IGNORES_CASE = WINDOWS || process.platform === 'darwin';
const MAX_LINKS = 40;
const MISSING: TEntry = { kind: 'missing' };

/** The disk as the operations so far would leave it. It only reads. */
class Draft {
  readonly entries = new Map<string, IPlannedChange>();

  /** The entry that a path names, resolved as the kernel would, through links that the draft has moved too. */
  async find(path: string, action: string, followLast: boolean): Promise<IPlannedChange> {
    const absolute = WINDOWS ? resolve(path) : isAbsolute(path) ? path : process.cwd() + sep + path;
    let at = await this.#entry(parse(absolute).root);
    const names = namesOf(absolute);
    for (let links = 0, name = names.shift(); name !== undefined; name = names.shift()) {
      if (at.after.kind === 'missing') throw posixError('ENOENT', action, path);
      if (at.after.kind !== 'directory') throw posixError('ENOTDIR', action, path);
      at = await this.#entry(join(at.path, name));
      if (at.after.kind !== 'link' || (names.length === 0 && !followLast)) continue;
      if (++links > MAX_LINKS) throw posixError('ELOOP', action, path);
      names.unshift(...namesOf(at.after.target));
      at = await this.#entry(parse(at.after.target).root || dirname(at.path));
    }
    return at;
  }

  async #entry(path: string): Promise<IPlannedChange> {
    const known = this.entries.get(path);
    if (known) return known;
    const stats = await fs.lstat(path).catch(ignoreMissing);
    const spelled = IGNORES_CASE && stats && !stats.isSymbolicLink() ? await fs.realpath(path) : path;
    const before = await entryOf(spelled, stats);
    const entry = this.entries.get(spelled) ?? { path: spelled, before, after: before };
    this.entries.set(spelled, entry);
    return entry;
  }
}

function namesOf(path: string): string[] {
  return path.slice(parse(path).root.length).split(WINDOWS ? /[\\/]/ : '/');
}

async function entryOf(path: string, stats: Stats | undefined): Promise<TEntry> {
  if (!stats) return MISSING;
  if (stats.isSymbolicLink()) return { kind: 'link', target: await fs.readlink(path) };
  if (!stats.isFile()) return { kind: stats.isDirectory() ? 'directory' : 'special' };
  const recipe = { base: path, chunks: [], mode: stats.mode, owner: stats, times: stats };
  return { kind: 'file', recipe, untouched: true };
}

const REFUSALS = { missing: 'ENOENT', directory: 'EISDIR', special: 'EINVAL', link: 'ELOOP' } as const;

function recipeOf(entry: TEntry, action: string, path: string): IFileRecipe {
  if (entry.kind !== 'file') throw posixError(REFUSALS[entry.kind], action, path);
  return entry.recipe;
}

/** Gives the operation's target new content. A rename would get past a read-only file, so this asks first. */
async function rewrite(
  draft: Draft,
  operation: ITransactionOperation,
  next: (old: IFileRecipe) => IFileRecipe,
): Promise<void> {
  const path = targetOf(operation);
  const entry = await draft.find(path, operation.type, true);
  const { after } = entry;
  const old = after.kind === 'missing' ? { chunks: [] } : recipeOf(after, operation.type, path);
  if (after.kind === 'file' && after.untouched && old.base) await fs.access(old.base, constants.W_OK);
  entry.after = { kind: 'file', recipe: { ...next(old), owner: old.owner, times: undefined }, untouched: false };
}

function contentOf({ content = '', encoding }: ITransactionOperation): Buffer {
  return contentBytes(content, encoding);
}

const STEPS: Record<TTransactionOperationType, (draft: Draft, operation: ITransactionOperation) => Promise<void>> = {
  write: (draft, operation) => rewrite(draft, operation, ({ mode }) => ({ mode, chunks: [contentOf(operation)] })),

  append: (draft, operation) =>
    rewrite(draft, operation, (old) => {
      // Each entry has its own list, so this does not reach a copy.
      old.chunks.push(contentOf(operation));
      return old;
    }),

  async copy(draft, operation) {
    const source = recipeOf((await draft.find(operation.path, 'copy', true)).after, 'copy', operation.path);
    await rewrite(draft, operation, () => ({ ...source, chunks: [...source.chunks] }));
  },

  async delete(draft, { path }) {
    const entry = await draft.find(path, 'delete', false);
    const { kind } = entry.after;
    if (kind === 'missing' || kind === 'directory') throw posixError(REFUSALS[kind], 'delete', path);
    entry.after = MISSING;
  },

  async move(draft, operation) {
    const source = await draft.find(operation.path, 'move', false);
    const moved = source.after;
    if (moved.kind !== 'link') recipeOf(moved, 'move', operation.path);
    const target = await draft.find(targetOf(operation), 'move', false);
    if (target.after.kind === 'directory') throw posixError('EISDIR', 'move', targetOf(operation));
    source.after = MISSING;
    target.after = moved;
  },
};

/**
 * Works out the net effect of the operations: at most one change a path, however often they touch it. An operation
 * that cannot succeed fails here, before anything is written.
 */
export async function planChanges(operations: ITransactionOperation[]): Promise<IPlannedChange[]> {
  const draft = new Draft();
  for (const operation of operations) await STEPS[operation.type](draft, operation);
  return [...draft.entries.values()].filter(({ before, after }) => before !== after);
}
