import type { ISmartFsProvider } from '../provider.js';
import { RollbackError } from '../transactions/index.js';
import type { ITransactionOperation, TEncoding } from '../types.js';
import { requireCapability } from './refusal.js';

/** Each method queues one operation on a file and returns the transaction. */
export interface ITransactionFile {
  write(content: string | Buffer, encoding?: TEncoding): SmartFsTransaction;
  append(content: string | Buffer, encoding?: TEncoding): SmartFsTransaction;
  delete(): SmartFsTransaction;
  copy(targetPath: string): SmartFsTransaction;
  move(targetPath: string): SmartFsTransaction;
}

/** The words are those of the error messages. */
type TState = 'open' | 'running' | 'committed' | 'rolled back' | 'failed';

/** Operations on files that all happen or are all undone. Nothing is touched before `commit`. */
export class SmartFsTransaction {
  private readonly provider: ISmartFsProvider;
  private operations: ITransactionOperation[] = [];
  private state: TState = 'open';

  constructor(provider: ISmartFsProvider) {
    this.provider = provider;
  }

  file(path: string): ITransactionFile {
    const { provider } = this;
    const file = provider.normalizePath(path);
    const queue = (operation: ITransactionOperation): this => {
      this.addOperation(operation);
      return this;
    };
    return {
      write: (content, encoding) => queue({ type: 'write', path: file, content, encoding }),
      append: (content, encoding) => queue({ type: 'append', path: file, content, encoding }),
      delete: () => queue({ type: 'delete', path: file }),
      copy: (target) => queue({ type: 'copy', path: file, targetPath: provider.normalizePath(target) }),
      move: (target) => queue({ type: 'move', path: file, targetPath: provider.normalizePath(target) }),
    };
  }

  addOperation(operation: ITransactionOperation): void {
    if (this.state !== 'open') throw new Error(`Cannot add operations to a ${this.state} transaction`);
    this.operations.push(operation);
  }

  /** When an operation fails, this undoes the others and rejects with that operation's error. */
  async commit(): Promise<void> {
    if (this.state === 'committed') throw new Error('Transaction already committed');
    if (this.state !== 'open') throw new Error(`Cannot commit a ${this.state} transaction`);
    const [first] = this.operations;
    if (first) {
      requireCapability(this.provider, 'supportsTransactions', first.path);
      this.state = 'running';
      try {
        this.operations = await this.provider.prepareTransaction(this.operations);
        await this.provider.executeTransaction(this.operations);
      } catch (error) {
        throw await this.undoAfter(error);
      }
    }
    this.state = 'committed';
  }

  /** Drops the queued operations. After a commit whose own rollback failed, it tries that rollback again. */
  async rollback(): Promise<void> {
    if (this.state === 'rolled back') throw new Error('Transaction already rolled back');
    if (this.state === 'failed') await this.provider.rollbackTransaction(this.operations);
    else if (this.state !== 'open') throw new Error(`Cannot rollback a ${this.state} transaction`);
    this.state = 'rolled back';
  }

  getOperations(): readonly ITransactionOperation[] {
    return this.operations;
  }

  isCommitted(): boolean {
    return this.state === 'committed';
  }

  isRolledBack(): boolean {
    return this.state === 'rolled back';
  }

  /** Returns the error that tells the caller how things stand. */
  private async undoAfter(failure: unknown): Promise<unknown> {
    const cause = failure instanceof RollbackError ? failure.cause : failure;
    this.state = 'failed';
    try {
      await this.rollback();
      return cause;
    } catch (error) {
      if (error instanceof RollbackError) return error;
      const message = `The transaction failed (${cause}) and could not be undone (${error}).`;
      return new AggregateError([cause, error], `${message} Remove the cause and call rollback().`, { cause });
    }
  }
}
