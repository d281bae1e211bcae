import type { ISmartFsFileAccess } from '../provider.js';
import type { ITransactionOperation, TTransactionOperationType } from '../types.js';
import { newAllowance, restoreBackup, type TBackup, takeBackup } from './backup.js';
import { checkOperations, targetOf } from './operations.js';
import { type ILeftOver, RollbackError } from './rollback-error.js';
import { finishedCount, inTurn } from './turns.js';
import { UndoLog } from './undo-log.js';

interface IStep {
  files: ISmartFsFileAccess;
  log: UndoLog;
  operation: ITransactionOperation;
  target: string;
  /** The target's prepared backup, while that can be trusted. */
  known: TBackup | undefined;
}

const STEPS: Record<TTransactionOperationType, (step: IStep) => Promise<void>> = {
  async write({ files, log, operation: { content = '', encoding }, target, known }) {
    await log.keepContent(target, known);
    await files.writeFile(target, content, { encoding });
  },
  async append({ files, log, operation: { content = '', encoding }, target, known }) {
    await log.keepContent(target, known);
    await files.appendFile(target, content, { encoding });
  },
  async copy({ files, log, operation, target, known }) {
    // Node deletes the target of a copy that fails, which must not hit a link.
    const real = (await files.lowLevel?.realPath(target)) ?? target;
    await log.keepContent(real, known);
    await files.copyFile(operation.path, real);
  },
  delete: ({ log, target, known }) => log.delete(target, known),
  move: ({ log, operation, target }) => log.move(operation.path, target),
};

const BACKUPS_AT_ONCE = 16;
const ADVICE = 'Remove the cause and roll back again, or put these right by hand.';

/** For a prepared operation: its target's backup, and how many transactions had finished when that was taken. */
const preparations = new WeakMap<ITransactionOperation, { target: TBackup; finished: number }>();
/** By a failed transaction's first operation. */
const failures = new WeakMap<ITransactionOperation, { log: UndoLog; cause: unknown }>();

/** Returns copies of the operations, each with the `backup` of its `path`. Changes nothing. */
export async function prepareTransaction(
  files: ISmartFsFileAccess,
  operations: ITransactionOperation[],
): Promise<ITransactionOperation[]> {
  checkOperations(operations);
  const finished = finishedCount(files);
  const allowance = newAllowance();
  const taken = new Map<string, Promise<TBackup>>();
  const backupOf = (path: string): Promise<TBackup> => {
    const backup = taken.get(path) ?? takeBackup(files, path, allowance);
    taken.set(path, backup);
    return backup;
  };
  const prepare = async (operation: ITransactionOperation): Promise<ITransactionOperation> => {
    const [backup, target] = await Promise.all([
      operation.type === 'copy' ? takeBackup(files, operation.path) : backupOf(operation.path),
      backupOf(targetOf(operation)),
    ]);
    const copy = { ...operation, backup };
    preparations.set(copy, { target, finished });
    return copy;
  };
  const prepared: ITransactionOperation[] = [];
  for (let start = 0; start < operations.length; start += BACKUPS_AT_ONCE) {
    prepared.push(...(await Promise.all(operations.slice(start, start + BACKUPS_AT_ONCE).map(prepare))));
  }
  return prepared;
}

/**
 * Runs the operations, prepared or not, in order. When one fails, this undoes them all and throws its error, or a
 * RollbackError if something could not be put back.
 */
export async function executeTransaction(
  files: ISmartFsFileAccess,
  operations: ITransactionOperation[],
): Promise<void> {
  checkOperations(operations);
  const [first] = operations;
  if (!first) return;
  await inTurn(files, operations, async () => {
    const finished = finishedCount(files);
    const log = new UndoLog(files);
    failures.delete(first);
    // Until a name is moved or deleted, every path still means the file that it meant when it was prepared.
    let namesChanged = false;
    try {
      for (const operation of operations) {
        const preparation = preparations.get(operation);
        const isCurrent = !namesChanged && preparation?.finished === finished;
        const known = isCurrent ? preparation.target : undefined;
        await STEPS[operation.type]({ files, log, operation, target: targetOf(operation), known });
        namesChanged ||= operation.type === 'move' || operation.type === 'delete';
      }
    } catch (cause) {
      failures.set(first, { log, cause });
      const left = await log.undo();
      throw left.length > 0 ? new RollbackError(left, cause, ADVICE) : cause;
    }
    await log.discard();
  });
}

/**
 * After a failed `executeTransaction`, tries again whatever that could not undo, which is usually nothing. Otherwise
 * it writes the prepared backups back. Operations that were never prepared have nothing to restore.
 */
export async function rollbackTransaction(
  files: ISmartFsFileAccess,
  operations: ITransactionOperation[],
): Promise<void> {
  if (!operations.some((operation) => operation.backup || failures.has(operation))) return;
  const failure = operations[0] && failures.get(operations[0]);
  const left = await inTurn(files, operations, () => failure?.log.undo() ?? restoreBackups(files, operations));
  if (left.length > 0) throw new RollbackError(left, failure?.cause, ADVICE);
}

async function restoreBackups(files: ISmartFsFileAccess, operations: ITransactionOperation[]): Promise<ILeftOver[]> {
  const backups = new Map<string, TBackup>();
  for (const operation of operations) {
    const target = preparations.get(operation)?.target;
    if (operation.backup && operation.type !== 'copy') backups.set(operation.path, operation.backup);
    if (target) backups.set(targetOf(operation), target);
  }
  const left: ILeftOver[] = [];
  // What existed comes first: while any of it is missing, a new file may be the only copy of a moved one.
  for (const [path, backup] of [...backups].sort(([, a], [, b]) => Number(b.existed) - Number(a.existed))) {
    if (!backup.existed && left[0]) left.push({ path, error: new Error(`kept until ${left[0].path} is restored`) });
    else await restoreBackup(files, path, backup).catch((error) => left.push({ path, error }));
  }
  return left;
}
