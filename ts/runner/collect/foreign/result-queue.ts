import type { TestOutcome } from '../../events.js';
import type { TapDocument } from './tap-document.js';

const MAX_WAITING = 10_000;
const MAX_NAME_LENGTH = 4096;

/**
 * Passes results on in order, under their full names. A subtest's closing line comes after its results, so one waits
 * while that line can still change it: by giving the subtest its name, or by marking a failure as TODO.
 */
export class ResultQueue {
  private readonly waiting: { test: TestOutcome; document: TapDocument }[] = [];

  constructor(private readonly deliver: (test: TestOutcome) => void) {}

  add(test: TestOutcome, document: TapDocument): void {
    const isFailure = test.status === 'failed';
    let mustWait = this.waiting.length > 0 || isFailure;
    for (const around of document.outwards()) {
      around.hasResults = true;
      mustWait ||= around.parent !== undefined && around.name === undefined;
    }
    document.hasFailures ||= isFailure;
    this.waiting.push({ test, document });
    if (!mustWait || !document.parent || this.waiting.length >= MAX_WAITING) this.release();
  }

  release(): void {
    for (const { test, document } of this.waiting.splice(0)) {
      const names = [test.name];
      for (const { name, excuse } of document.outwards()) {
        if (name) names.unshift(name);
        if (excuse === undefined || test.status !== 'failed') continue;
        test.status = 'todo';
        if (excuse) test.reason = excuse;
      }
      // A copy, because a slice would keep alive the whole chunk that it was read from.
      test.name = Buffer.from(names.join(' > ').slice(0, MAX_NAME_LENGTH)).toString();
      this.deliver(test);
    }
  }
}
