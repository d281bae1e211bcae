import type { OperationName } from '../http/index.js';
import { ERROR_CODES, S3Error, type S3ErrorCode } from '../protocol/index.js';
import { checkOperationName } from './check-operation-name.js';

export interface FaultRule {
  /** Default: every operation. */
  operation?: OperationName;
  /** How many requests fail. Default: all, until the rule is removed. */
  times?: number;
  /** The S3 error to answer with, under its usual HTTP status. The operation does not run. */
  error: S3ErrorCode;
}

const FIELDS = ['operation', 'times', 'error'];

/** Rules that make requests fail. Of those that match a request, the oldest applies. */
export class Faults {
  readonly #rules = new Set<FaultRule & { times: number }>();
  readonly #operations: ReadonlySet<string>;

  constructor(operations: ReadonlySet<string>) {
    this.#operations = operations;
  }

  /** Adds a rule and returns a function that removes it. Throws on a rule that could not work as written. */
  add(rule: FaultRule): () => void {
    const { operation, error, times = Number.POSITIVE_INFINITY } = rule;
    const unknown = Object.keys(rule).find((name) => !FIELDS.includes(name));
    if (unknown) throw new TypeError(`A fault rule has no field "${unknown}"; it takes ${FIELDS.join(', ')}.`);
    checkOperationName(operation, this.#operations);
    if (!Object.hasOwn(ERROR_CODES, error)) {
      const known = Object.keys(ERROR_CODES).join(', ');
      throw new TypeError(`A fault rule cannot answer with ${JSON.stringify(error)}; choose an error from ${known}.`);
    }
    if (typeof times !== 'number' || times < 1 || Math.floor(times) !== times) {
      throw new TypeError(`A fault rule's times must be a whole number from 1 up, not ${times}.`);
    }
    const active = { operation, error, times };
    this.#rules.add(active);
    return () => void this.#rules.delete(active);
  }

  /** Removes every rule. */
  clear(): void {
    this.#rules.clear();
  }

  /** Throws the error that a request of this operation is due. Static, to keep it off the object that users hold. */
  static inject(faults: Faults, operation: OperationName): void {
    if (faults.#rules.size === 0) return;
    for (const rule of faults.#rules) {
      if (rule.operation !== undefined && rule.operation !== operation) continue;
      if (--rule.times === 0) faults.#rules.delete(rule);
      throw new S3Error(rule.error);
    }
  }
}
