import type { ISmartFsFileAccess } from '../provider.js';
import type { ITransactionOperation } from '../types.js';
import { targetOf } from './operations.js';

interface ITurns {
  /** The latest transaction to ask for each path. */
  last: Map<string, Promise<unknown>>;
  finished: number;
}

const turnsByProvider = new WeakMap<ISmartFsFileAccess, ITurns>();

function turnsOf(files: ISmartFsFileAccess): ITurns {
  const turns = turnsByProvider.get(files) ?? { last: new Map(), finished: 0 };
  turnsByProvider.set(files, turns);
  return turns;
}

/** While this stays the same, no transaction has ended that could have outdated a backup. */
export function finishedCount(files: ISmartFsFileAccess): number {
  return turnsOf(files).finished;
}

/** Runs `work` after the provider's earlier transactions on the same paths, so that no undo takes back another's change. */
export async function inTurn<T>(
  files: ISmartFsFileAccess,
  operations: ITransactionOperation[],
  work: () => Promise<T>,
): Promise<T> {
  const turns = turnsOf(files);
  const paths = operations.flatMap((each) => [each.path, targetOf(each)]).map((path) => files.normalizePath(path));
  const result = Promise.allSettled(new Set(paths.map((path) => turns.last.get(path))))
    .then(work)
    .finally(() => turns.finished++);
  for (const path of paths) turns.last.set(path, result);
  try {
    return await result;
  } finally {
    for (const path of paths) if (turns.last.get(path) === result) turns.last.delete(path);
  }
}
