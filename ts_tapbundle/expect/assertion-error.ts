/** A failed assertion. Where two values were compared, `expected` and `actual` hold them formatted, to be diffed. */
export class AssertionError extends Error {
  declare readonly expected?: string;
  declare readonly actual?: string;

  constructor(message: string, details: { expected?: string; actual?: string; cause?: unknown } = {}) {
    super(message, 'cause' in details ? { cause: details.cause } : undefined);
    if (details.expected !== undefined) this.expected = details.expected;
    if (details.actual !== undefined) this.actual = details.actual;
  }

  override get name(): string {
    return 'AssertionError';
  }
}
