import { hash } from 'node:crypto';
import { Socket } from 'node:net';
import { S3Error, type S3Request } from '../protocol/index.js';
import type { Operations } from './check-operation-name.js';
import { type CheckedRule, checkRule, type FaultRule } from './fault-rule.js';
import { passes } from './text-filter.js';

/** A rule that was added. */
export interface Fault {
  /** To how many requests it has been applied. */
  readonly fired: number;
  /** Ends the rule, and lets the requests that it delays go on. Calling it again does no harm. */
  remove(): void;
}

/** What one request is due. */
export interface DueFault {
  /** Resolves when the latency is over or the connection is lost. */
  delay?: Promise<unknown>;
  /** The rule whose failure applies. */
  rule?: CheckedRule;
  /** Takes back the firing of `rule`, for an answer that turned out to have no body to cut. */
  refund?: () => void;
}

interface ActiveRule {
  rule: CheckedRule;
  matched: number;
  fired: number;
  /** The connections that it holds up, by the function that ends the wait. */
  waiting: Map<() => void, Socket>;
}

/**
 * Rules that delay requests or make them fail. Every rule counts the requests that match it. Of those that would fail
 * a request the oldest applies; of latencies, the longest.
 */
export class Faults {
  readonly #rules = new Set<ActiveRule>();
  readonly #operations: Operations;

  constructor(operations: Operations) {
    this.#operations = operations;
  }

  /** Throws on a rule that could not work as written. */
  add(rule: FaultRule): Fault {
    const active: ActiveRule = { rule: checkRule(rule, this.#operations), matched: 0, fired: 0, waiting: new Map() };
    this.#rules.add(active);
    return {
      get fired() {
        return active.fired;
      },
      remove: () => this.#remove(active),
    };
  }

  /** Removes every rule. */
  clear(): void {
    for (const active of this.#rules) this.#remove(active);
  }

  #remove(active: ActiveRule): void {
    this.#rules.delete(active);
    for (const end of active.waiting.keys()) end();
  }

  /** Removes every rule, and closes the connections of the requests that they delay, which then never run. */
  static abandon(faults: Faults): void {
    for (const { waiting } of faults.#rules) for (const connection of waiting.values()) connection.destroy();
    faults.clear();
  }

  /** Fires the rules that a request is due. Static, to keep it off the object that users hold. */
  static fire(faults: Faults, operation: string, request: S3Request): DueFault | undefined {
    if (faults.#rules.size === 0) return undefined;
    let due: DueFault | undefined;
    for (const active of faults.#rules) {
      const { rule } = active;
      if (active.fired >= rule.times || !matches(rule, operation, request)) continue;
      if (++active.matched <= rule.after || (rule.failure && due?.rule)) continue;
      if (rule.probability !== undefined && draw(rule.seed, active.matched) >= rule.probability) continue;
      active.fired++;
      due ??= {};
      if (rule.latency) due.delay = Promise.all([due.delay, wait(active, request.incoming.socket)]);
      if (!rule.failure) continue;
      due.rule = rule;
      due.refund = () => void active.fired--;
    }
    return due;
  }
}

function matches(rule: CheckedRule, operation: string, { bucket, key }: S3Request): boolean {
  if (rule.operations && !rule.operations.has(operation)) return false;
  try {
    return passes(rule.bucket, bucket) && passes(rule.key, key);
  } catch (error) {
    // Not a 500, which the client would retry and the test might take for the fault that it ordered.
    throw new S3Error('InvalidRequest', `The bucket or key function of a fault rule failed: ${error}`);
  }
}

/** From 0 up to 1, and the same on every machine. */
function draw(seed: number, index: number): number {
  return Number.parseInt(hash('sha1', `${seed}:${index}`).slice(0, 12), 16) / 2 ** 48;
}

function wait({ rule, waiting }: ActiveRule, connection: Socket): Promise<void> {
  return new Promise((resolve) => {
    // A socket's idle timer is out of the reach of fake timers, even of those installed before this module loaded.
    const timer = new Socket();
    const end = (): void => {
      timer.destroy();
      waiting.delete(end);
      connection.off('close', end);
      resolve();
    };
    waiting.set(end, connection);
    connection.on('close', end);
    if (Number.isFinite(rule.latency)) timer.setTimeout(Math.ceil(rule.latency), end);
  });
}
