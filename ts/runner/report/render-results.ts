import { printable } from '../../text/index.js';
import type { Failure, FileOutcome, TestOutcome } from '../events.js';
import type { Colors } from './colors.js';
import { describeCalls } from './describe-calls.js';
import { renderFailure } from './render-failure.js';
import { renderFileSummary } from './render-summary.js';

function renderFailures(failures: Failure[], cwd: string, colors: Colors): string[] {
  return failures.flatMap((failure) => renderFailure(failure, cwd, colors)).map((line) => `    ${line}`);
}

/** A test's line, and below it why it failed. */
export function renderTest(test: TestOutcome, cwd: string, colors: Colors): string[] {
  const { name, status, durationMs, reason, retries, failures } = test;
  const title = printable(name);
  const time = colors.dim(
    `(${durationMs}ms${retries > 0 ? `, after ${retries} ${retries > 1 ? 'retries' : 'retry'}` : ''})`,
  );
  if (status === 'failed') return [`${colors.red('✗')} ${title} ${time}`, ...renderFailures(failures, cwd, colors)];
  const calls = describeCalls(test);
  if (status === 'passed' && calls) return [`${colors.green('✓')} ${title}: ${calls}${retries > 0 ? ` ${time}` : ''}`];
  if (status === 'passed') return [`${colors.green('✓')} ${title} ${time}`];
  return [`${colors.yellow('-')} ${title} ${colors.yellow(`(${status}${reason ? `: ${printable(reason)}` : ''})`)}`];
}

/** A file's failures outside any test, and its summary. */
export function renderFileEnd(outcome: FileOutcome, cwd: string, colors: Colors): string[] {
  const failures = renderFailures(outcome.failures, cwd, colors);
  return [
    ...(failures.length > 0 ? [colors.red('✗ outside any test')] : []),
    ...failures,
    renderFileSummary(outcome, colors),
  ];
}
