import { formatDuration, printable } from '../../../text/index.js';
import type { ConformanceReport, ProviderReport } from '../report.js';
import { formatTally, opened } from '../views.js';
import { differences, knownDifferences, skips } from './findings.js';
import { groupsTable } from './groups-table.js';
import { align, type Style } from './layout.js';
import { latencyTable, requestsTable } from './timings-tables.js';

/** What needs attention comes last, where the eye is when the command ends. */
export function formatTerminal(report: ConformanceReport, style: Style): string {
  const { colors } = style;
  const { durationMs, seed, filter, counts, problems } = report;
  const providers = opened(report);
  const sections = [
    ...(providers.length > 0 ? [legend(providers, style), groupsTable(providers, style)] : []),
    latencyTable(providers, style),
    requestsTable(providers, style),
    skips(providers, style),
    knownDifferences(providers, style),
    differences(providers, style),
    problems.map((problem) => `${colors.red('✗')} ${printable(problem, '\n').replaceAll('\n', '\n  ')}`),
    [
      colors.dim(
        `Finished in ${formatDuration(durationMs)} with seed ${seed}${filter ? ` and ${printable(filter)}` : ''}`,
      ),
      formatTally(counts),
    ],
  ];
  return `${sections
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n')}\n`;
}

function legend(providers: ProviderReport[], { colors }: Style): string[] {
  const names = align(
    providers.map(({ name }) => printable(name)),
    'left',
  );
  const lines = providers.map(({ target = '' }, index) => `  ${names[index]}  ${colors.dim(printable(target))}`);
  return [colors.bold('Storage conformance'), ...lines];
}
