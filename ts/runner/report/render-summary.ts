import { printable } from '../../text/index.js';
import type { Counts, FileOutcome, RunOutcome, TestFile } from '../events.js';
import type { Colors } from './colors.js';

const MAX_LISTED = 20;

/** The line that closes every run, plain so that other programs can read it. */
export function renderCounts({ passed, failed, skipped }: Counts): string {
  return `${passed} passed, ${failed} failed, ${skipped} skipped`;
}

export function renderFileName({ path, runtime }: TestFile): string {
  return `${printable(path)} (${runtime})`;
}

function renderTally({ passed, failed }: Counts): string {
  return failed === 0 ? `${passed}/${passed}` : `${passed} passed, ${failed} failed of ${passed + failed} tests`;
}

export function renderFileSummary({ status, reason, counts, durationMs }: FileOutcome, colors: Colors): string {
  if (status === 'skipped') return colors.yellow(`Skipped: ${printable(reason ?? '')}`);
  const tally =
    status === 'passed'
      ? colors.green(`Summary: ${renderTally(counts)} PASSED`)
      : colors.red(`Summary: ${renderTally(counts)}`);
  return tally + colors.dim(`${counts.skipped > 0 ? `, ${counts.skipped} skipped` : ''} (${durationMs}ms)`);
}

/** The average is of the tests' own times, where skipped ones count as 0, and not of wall time. */
export function renderTimings({ files }: RunOutcome): string[] {
  const tests = files.flatMap((file) => file.tests);
  if (tests.length === 0) return [];
  const total = tests.reduce((sum, test) => sum + test.durationMs, 0);
  const slowest = tests.reduce((worst, test) => (test.durationMs > worst.durationMs ? test : worst));
  return [
    'Performance Metrics:',
    `  Average per test: ${Math.round(total / tests.length)}ms`,
    slowest.durationMs > 0
      ? `  Slowest test: ${printable(slowest.name)} (${slowest.durationMs}ms)`
      : '  All tests completed in <1ms',
  ];
}

export function quote(argument: string): string {
  if (/^[\w./:@+-]+$/.test(argument)) return argument;
  return process.platform === 'win32'
    ? `"${argument.replaceAll('"', '""')}"`
    : `'${argument.replaceAll("'", `'\\''`)}'`;
}

/** Lists what failed, with the command that runs it again. */
export function renderFailedFiles({ files }: RunOutcome, colors: Colors, flags: string[]): string[] {
  const failed = files.filter(({ status }) => status === 'failed');
  if (failed.length === 0) return [];
  const entries = failed.flatMap(({ file, tests, failures }) => [
    ...(failures.length > 0 ? [renderFileName(file)] : []),
    ...tests
      .filter(({ status }) => status === 'failed')
      .map(({ name }) => `${renderFileName(file)} > ${printable(name)}`),
  ]);
  const paths = [...new Set(failed.map(({ file }) => file.path))].filter((path) => path !== '-').slice(0, MAX_LISTED);
  return [
    'Failed:',
    ...entries.slice(0, MAX_LISTED).map((entry) => `  ${colors.red('✗')} ${entry}`),
    ...(entries.length > MAX_LISTED ? [`  … and ${entries.length - MAX_LISTED} more`] : []),
    ...(paths.length > 0
      ? [colors.dim(`Rerun: ${printable(['npx', 'tstest', ...paths, ...flags].map(quote).join(' '))}`)]
      : []),
  ];
}

export function renderRunSummary(outcome: RunOutcome, plannedFiles: number, colors: Colors): string[] {
  const { ok, counts, files, durationMs, interrupted } = outcome;
  const left = plannedFiles - files.length;
  const stopped = interrupted ? 'Interrupted' : 'Stopped at the first failure';
  const unstarted = left > 0 ? `; ${left} of ${plannedFiles} files did not start` : '';
  return [
    ...(interrupted || left > 0 ? [colors.yellow(`${stopped}${unstarted}.`)] : []),
    (ok ? colors.green : colors.red)(`Summary: ${renderTally(counts)} | ${durationMs}ms | ${ok ? 'PASSED' : 'FAILED'}`),
    renderCounts(counts),
  ];
}
