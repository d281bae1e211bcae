export interface CliErrorOptions {
  /** What the error is about, such as `{ ID: 'abc123' }`. */
  details?: Record<string, string>;
  /** What to do next. */
  help: string;
  /** 1 when an operation failed, 2 for wrong usage or configuration. */
  exitCode?: 1 | 2;
}

/** A failure as the user sees it. `code` is stable: scripts read it from `--json`. */
export class CliError extends Error {
  readonly details: Record<string, string>;
  readonly help: string;
  readonly exitCode: 1 | 2;

  constructor(
    readonly code: string,
    message: string,
    options: CliErrorOptions,
  ) {
    super(message);
    this.details = options.details ?? {};
    this.help = options.help;
    this.exitCode = options.exitCode ?? 1;
  }
}

export function usageError(message: string, help: string, details?: Record<string, string>): CliError {
  return new CliError('InvalidInput', message, { help, details, exitCode: 2 });
}

/** The `code` of a storage or system error. Reading it this way keeps storage from loading before it is needed. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}

/** Resolves to undefined where the object does not exist. Every other failure stays one. */
export async function unlessMissing<T>(request: Promise<T>): Promise<T | undefined> {
  try {
    return await request;
  } catch (error) {
    if (codeOf(error) === 'NotFound') return undefined;
    throw error;
  }
}
