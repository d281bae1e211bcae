import type { Capabilities } from '../../ts/storage/index.js';
import type { Sandbox } from './sandbox.js';

/** One rule of the storage contract, and the steps that would catch a provider breaking it. */
export interface Case {
  /** Unique within its group. Reports and lists of known differences refer to it, so it never changes. */
  id: string;
  /** One sentence. */
  rule: string;
  /** On a provider that does not declare all of these, the case is skipped. */
  needs?: (keyof Capabilities)[];
  /** Set on a case that can bring a weak server down, so that all else, timings included, is known by then. */
  runsLast?: boolean;
  run(store: Sandbox): Promise<void>;
}

/** Thrown by a case that finds it does not apply. The message is the reason for the skip. */
export class NotApplicable extends Error {}
