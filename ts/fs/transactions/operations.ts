import type { ITransactionOperation, TTransactionOperationType } from '../types.js';

const NEEDS: Record<TTransactionOperationType, 'content' | 'targetPath' | 'path'> = {
  write: 'content',
  append: 'content',
  delete: 'path',
  copy: 'targetPath',
  move: 'targetPath',
};

/** Refuses a malformed list before any of it runs. */
export function checkOperations(operations: ITransactionOperation[]): void {
  for (const [index, operation] of operations.entries()) {
    const problem = problemOf(operation);
    if (!problem) continue;
    const message = `EINVAL: operation ${index + 1} of the transaction ${problem}. Nothing was changed.`;
    throw Object.assign(new TypeError(message), { code: 'EINVAL' });
  }
}

function problemOf({ type, path, targetPath, content }: ITransactionOperation): string | undefined {
  if (!Object.hasOwn(NEEDS, type)) return `has the type '${type}', which is none of ${Object.keys(NEEDS).join(', ')}`;
  if (typeof path !== 'string' || !path) return 'needs a path';
  if (NEEDS[type] === 'targetPath' && (typeof targetPath !== 'string' || !targetPath)) return 'needs a targetPath';
  const isContent = typeof content === 'string' || ArrayBuffer.isView(content);
  return NEEDS[type] === 'content' && !isContent ? 'needs a string or a Buffer as its content' : undefined;
}

/** The path whose content an operation replaces or removes. */
export function targetOf({ type, path, targetPath }: ITransactionOperation): string {
  return NEEDS[type] === 'targetPath' ? (targetPath ?? path) : path;
}
