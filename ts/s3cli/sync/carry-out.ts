import { formatSize, printable } from '../../text/index.js';
import type { Context } from '../context.js';
import { foldPath } from '../fold-path.js';
import { pathAndParents } from './pair-entries.js';
import { isDeletion, type Step } from './run-steps.js';
import type { SyncOptions } from './sync-options.js';

export interface Plan<Each extends Step> {
  steps: Each[];
  unchanged: number;
  /** Called once the user has agreed, before anything changes. */
  begin(): void;
  /** These add each step to `done` once it is. */
  transfer(steps: Each[], done: Each[]): Promise<void>;
  remove(steps: Each[], done: Each[]): Promise<void>;
  /** Called after `begin`, whatever happened since. */
  end(): void;
}

const WORDS: Record<Step['action'], [done: string, planned: string]> = {
  upload: ['uploaded', 'to upload'],
  download: ['downloaded', 'to download'],
  copy: ['copied', 'to copy'],
  conflict: ['in conflict', 'in conflict'],
  'delete-local': ['deleted from the folder', 'to delete from the folder'],
  'delete-remote': ['deleted from the store', 'to delete from the store'],
};

/** Asks if anything is to be deleted, makes the changes unless this is a dry run, and prints them. */
export async function carryOut<Each extends Step>(
  context: Context,
  plan: Plan<Each>,
  options: SyncOptions,
): Promise<void> {
  plan.steps.sort(byPath);
  const transfers = plan.steps.filter((step) => !isDeletion(step));
  const deletions = plan.steps.filter(isDeletion);
  if (options.twoWay && !options.delete && deletions.length > 0) {
    context.output.note(`${deletions.length} deleted on one side and kept on the other; --delete carries that over.`);
  }
  if (!options.delete) deletions.length = 0;
  if (options.dryRun) return print(context, [...transfers, ...deletions], plan.unchanged, true);
  if (deletions.length > 0) {
    const lines = deletions.map(({ action, path, key }) => `${action} ${action === 'delete-local' ? path : key}`);
    const count = deletions.length === 1 ? 'this file' : `these ${deletions.length} files`;
    await context.confirm(options.yes, lines, `Delete ${count}?`);
  }

  const done: Each[] = [];
  // Deletions come last, so that a renamed file is never missing from the target, unless they make room.
  const isInTheWay = inTheWayOf(deletions.length > 0 ? transfers : []);
  const last = deletions.filter((step) => !isInTheWay(step));
  plan.begin();
  try {
    await plan.remove(deletions.filter(isInTheWay), done);
    await plan.transfer(transfers, done);
    // The file that failed may be the new name of one that is to go.
    if (context.exitCode === 0) await plan.remove(last, done);
    else if (last.length > 0) context.output.warn(`${last.length} not deleted, until a sync runs without errors.`);
  } catch (error) {
    if (context.io.signal?.aborted) throw error;
    context.report(error);
  } finally {
    plan.end();
  }
  await print(context, done, plan.unchanged, false);
}

/** A disk cannot hold `a` beside `a/b`, and may not hold it beside `A`. */
function inTheWayOf(transfers: Step[]): (deletion: Step) => boolean {
  const fold = ({ path }: Step): string => foldPath(path);
  const files = new Set(transfers.map(fold));
  const taken = new Set([...files].flatMap(pathAndParents));
  return (step) => taken.has(fold(step)) || pathAndParents(fold(step)).some((parent) => files.has(parent));
}

async function print({ output, exitCode }: Context, steps: Step[], unchanged: number, planned: boolean): Promise<void> {
  const changes = steps.sort(byPath).map(({ action, path, key, size, keptAs = null }) => {
    return { action, path, key, size, keptAs };
  });
  const line = ({ action, path, keptAs }: (typeof changes)[number]): string =>
    `${action.padEnd(13)} ${printable(path)}${keptAs ? ` (yours is now ${printable(keptAs)})` : ''}`;
  await output.result(
    changes,
    () => changes.map(line),
    () => changes.map(({ path }) => printable(path)),
  );
  const counts = Object.entries(WORDS).flatMap(([action, words]) => {
    const matching = steps.filter((step) => step.action === action);
    const size = formatSize(matching.reduce((sum, step) => sum + step.size, 0));
    return matching.length > 0 ? `${matching.length} ${words[Number(planned)]} (${size})` : [];
  });
  const summary = [...counts, `${unchanged} unchanged`].join(', ');
  if (planned) output.note(`Dry run: ${summary}`);
  else if (exitCode === 0) output.done(`Synced: ${summary}`);
  else output.note(`Synced in part: ${summary}`);
}

function byPath(one: Step, other: Step): number {
  return one.path < other.path ? -1 : Number(one.path > other.path);
}
