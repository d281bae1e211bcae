/** A path that is not as it was before the transaction. */
export interface ILeftOver {
  path: string;
  /** Why it could not be put back. */
  error: unknown;
  /** The file that holds the earlier content, if one does. */
  keptAt?: string;
}

const LISTED = 20;

/** A transaction could not be undone in full. `cause` is what made it fail, and `left` is what remains changed. */
export class RollbackError extends Error {
  override readonly name = 'RollbackError';
  readonly code = 'EROLLBACK';

  constructor(
    readonly left: ILeftOver[],
    cause: unknown,
    advice: string,
  ) {
    const lines = left.slice(0, LISTED).map(({ path, error, keptAt }) => {
      return `  ${path}: ${messageOf(error)}${keptAt ? ` (its earlier content is in ${keptAt})` : ''}`;
    });
    if (left.length > LISTED) lines.push(`  and ${left.length - LISTED} more, in this error's "left"`);
    const failure = cause === undefined ? '' : `failed (${messageOf(cause)}) and `;
    super([`EROLLBACK: a transaction ${failure}could not be undone in full:`, ...lines, advice].join('\n'), { cause });
  }
}

function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
