import { formatDuration, printable } from '../../text/index.js';
import type { RunOutcome } from '../events.js';
import { differences, skips } from './findings.js';
import { groupsTable } from './groups-table.js';
import { align, type Style } from './layout.js';
import { type CaseResult, groupBy, isFailedOpen, toCaseResult } from './results.js';
import { timingsTable } from './timings-table.js';

export function caseResults(outcome: RunOutcome): CaseResult[] {
  return outcome.files.flatMap((file) => file.tests.map(toCaseResult));
}

/** The whole report of a run. `targets` says what each provider was, in the order they ran. */
export function formatReport(outcome: RunOutcome, targets: string[], style: Style): string {
  const { colors } = style;
  const all = caseResults(outcome);
  const unopened = all.filter(isFailedOpen);
  const ran = all.filter((result) => !unopened.some(({ provider }) => provider === result.provider));
  const problems = [
    ...unopened.map(({ provider, failures: [failure] }) => {
      return `${provider} could not be opened, so none of its cases ran.\n  ${failure?.actual ?? failure?.message}`;
    }),
    ...[...outcome.files.flatMap((file) => file.failures), ...outcome.failures].map(({ message }) => message),
    ...(outcome.interrupted ? ['The run was interrupted. Keys below tstest-conformance-* may be left.'] : []),
  ];
  const { passed, failed, skipped } = outcome.counts;
  const sections = [
    ...(ran.length > 0 ? [legend(all, ran, targets, style), groupsTable(ran, style)] : []),
    timingsTable(ran, style),
    differences(ran, style),
    skips(ran, style),
    problems.map((problem) => `${colors.red('✗')} ${printable(problem, '\n')}`),
    [
      colors.dim(`Finished in ${formatDuration(outcome.durationMs)}`),
      `${passed} passed, ${failed} failed, ${skipped} skipped`,
    ],
  ];
  return `${sections
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n')}\n`;
}

/** Only targets that opened are repeated: one that was refused may have held a secret. */
function legend(all: CaseResult[], ran: CaseResult[], targets: string[], { colors }: Style): string[] {
  const providers = [...groupBy(all, ({ provider }) => provider).keys()];
  const names = align(
    providers.map((provider) => printable(provider)),
    'left',
  );
  const lines = providers.flatMap((provider, index) =>
    ran.some((result) => result.provider === provider)
      ? [`  ${names[index]}  ${colors.dim(printable(targets[index] ?? ''))}`]
      : [],
  );
  return [colors.bold('Storage conformance'), ...lines];
}
