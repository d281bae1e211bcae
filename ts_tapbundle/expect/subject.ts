/** What `expect(…)` and its modifiers have said so far. */
export interface Subject {
  readonly value: unknown;
  readonly isNot: boolean;
  readonly promise: '' | 'resolves' | 'rejects';
  /** Keys to follow from the value, after any promise has settled. */
  readonly path?: readonly PropertyKey[];
  readonly timeout?: number;
  /** Goes in front of the failure's message. */
  readonly label?: string;
  /** Replaces the failure's message. */
  readonly failMessage?: string;
}
