import type { ErrorInfo } from '../../ts_tapbundle_protocol/index.js';
import { AssertionError, format } from '../expect/index.js';

// Together these keep a report below the protocol's limit for a block.
const MAX_TEXT_LENGTH = 500_000;
const MAX_CAUSE_TEXT_LENGTH = 20_000;
const MAX_CAUSES = 5;
const MAX_AGGREGATED = 10;

/** Describes whatever was thrown, and never throws itself. `origin` says where, when that was not the test function. */
export function describeError(thrown: unknown, origin?: string): ErrorInfo {
  const info = describe(thrown, 0);
  return origin ? { ...info, message: `${origin}: ${info.message}` } : info;
}

function describe(thrown: unknown, depth: number): ErrorInfo {
  const limit = depth === 0 ? MAX_TEXT_LENGTH : MAX_CAUSE_TEXT_LENGTH;
  const clip = (text: string): string =>
    text.length > limit ? `${text.slice(0, limit)}… (${text.length - limit} more characters)` : text;
  try {
    if (!isErrorLike(thrown)) {
      return {
        message: clip(depth === 0 ? `Failed with a value that is not an Error: ${format(thrown)}` : format(thrown)),
      };
    }
    const info: ErrorInfo = { message: clip(thrown.message + listAggregated(thrown)) };
    if (typeof thrown.name === 'string') info.name = clip(thrown.name);
    if (typeof thrown.stack === 'string') info.stack = clip(thrown.stack);
    for (const side of ['expected', 'actual'] as const) {
      const text = comparedText(thrown, side);
      if (text !== undefined) info[side] = clip(text);
    }
    if (thrown.cause !== undefined && thrown.cause !== thrown && depth < MAX_CAUSES) {
      info.cause = describe(thrown.cause, depth + 1);
    }
    return info;
  } catch {
    return { message: 'Failed with a value that throws when it is read.' };
  }
}

type ErrorLike = { message: string } & Record<string, unknown>;

/** Errors from another realm are not instances of this realm's Error. */
function isErrorLike(value: unknown): value is ErrorLike {
  if (typeof value !== 'object' || value === null) return false;
  const { message, stack } = value as Record<string, unknown>;
  return typeof message === 'string' && (value instanceof Error || typeof stack === 'string');
}

/** Our assertions carry formatted text; those of node:assert and chai carry the values. */
function comparedText(error: ErrorLike, side: 'expected' | 'actual'): string | undefined {
  if (error instanceof AssertionError) return error[side];
  return error.expected === error.actual || !('expected' in error && 'actual' in error)
    ? undefined
    : format(error[side]);
}

/** An AggregateError's own message is often empty, as when a connection is refused on two addresses. */
function listAggregated({ errors }: ErrorLike): string {
  if (!Array.isArray(errors)) return '';
  return errors
    .slice(0, MAX_AGGREGATED)
    .map((error: unknown) => `\n- ${isErrorLike(error) ? error.message : format(error)}`)
    .join('');
}
