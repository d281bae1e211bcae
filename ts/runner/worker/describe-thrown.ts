import { inspect, types } from 'node:util';
import type { Failure } from '../events.js';
import { mapLocation } from './map-stacks.js';

/** How Node opens the stack of an error that it found while linking: the place, the line, and carets under it. */
const ARROW = /^(.+):(\d+)\n.*\n( *)\^+\n/;
const LINKED_NAME = /'\.\/\d+-([^']+)\.mjs'/g;

/** Describes what was thrown outside any test. */
export function describeThrown(thrown: unknown, depth = 0): Failure {
  if (!types.isNativeError(thrown) && !(thrown instanceof Error)) return { message: `Thrown: ${inspect(thrown)}` };
  const { name, message, stack = '', cause, expected, actual } = thrown as Error & Record<string, unknown>;
  const arrow = ARROW.exec(stack);
  const isFormatted = typeof expected === 'string' && typeof actual === 'string';
  return {
    name,
    message: String(message).replace(LINKED_NAME, "'$1'"),
    stack: arrow ? stack.slice(arrow[0].length) : stack,
    location: arrow ? mapLocation(arrow[1], Number(arrow[2]), arrow[3].length + 1) : undefined,
    cause: cause !== undefined && depth < 5 ? describeThrown(cause, depth + 1) : undefined,
    ...(isFormatted && { expected, actual }),
  };
}
