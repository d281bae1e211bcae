import picocolors from 'picocolors';
import type { Failure } from '../events.js';
import { Excerpt } from './excerpt.js';
import { renderFailure } from './render-failure.js';

const PLAIN = picocolors.createColors(false);
/** In characters. GitHub takes annotations of up to 64 KB. */
const LIMIT = 16_000;

/** Failures as the terminal shows them, without colour and of bounded length. */
export function describeFailures(failures: Failure[], cwd: string): string {
  return Excerpt.of(failures.map((failure) => renderFailure(failure, cwd, PLAIN).join('\n')).join('\n\n'), LIMIT);
}
