import type { Snapshot } from '../../../ts_tapbundle_protocol/index.js';
import type { Failure, TestOutcome } from '../events.js';

/** Where a judge puts what it concludes about a file. */
export interface Verdicts {
  started(name: string): void;
  ended(test: TestOutcome): void;
  /** A failure that belongs to no test. */
  failed(failure: Failure): void;
  /** The whole file is skipped. */
  skipped(reason: string): void;
  warned(message: string): void;
  snapshot(snapshot: Snapshot): void;
}
