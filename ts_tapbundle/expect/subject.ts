import type { PollOptions } from './types.js';

/** What `expect(…)` and its modifiers have said so far. */
export interface Subject {
  readonly value: unknown;
  readonly isNot: boolean;
  readonly promise: '' | 'resolves' | 'rejects';
  /** Keys to follow from the value, after any promise has settled. */
  readonly path?: readonly PropertyKey[];
  readonly timeout?: number;
  /** With this, the value is a function to call until its result passes. */
  readonly poll?: Required<PollOptions>;
  /** A failure is recorded instead of thrown. */
  readonly isSoft?: boolean;
  /** Goes in front of the failure's message. */
  readonly label?: string;
  /** Replaces the failure's message. */
  readonly failMessage?: string;
}
