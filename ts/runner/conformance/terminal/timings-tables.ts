import { printable } from '../../../text/index.js';
import type { ProviderReport } from '../report.js';
import { COST_COLUMNS, type Column, countsRequests, LATENCY_COLUMNS, timingRows } from '../views.js';
import { align, type Style, table } from './layout.js';

/** Without p99, three providers fit side by side. */
export function latencyTable(providers: ProviderReport[], style: Style): string[] {
  const timed = providers.filter(({ timings }) => timings.length > 0);
  const columns = LATENCY_COLUMNS.filter(({ heading }) => heading !== 'p99 ms');
  return figures('Timings', 'one at a time', timed, columns, style);
}

export function requestsTable(providers: ProviderReport[], style: Style): string[] {
  return figures('Requests', 'for one call', providers.filter(countsRequests), COST_COLUMNS, style);
}

/** A row for each operation, and each provider's figures beside the others'. */
function figures(title: string, note: string, providers: ProviderReport[], columns: Column[], style: Style): string[] {
  if (providers.length === 0) return [];
  const { colors, width } = style;
  const rows = timingRows(providers);
  const blocks = providers.map(({ name }, index) => {
    const parts = columns.map(({ heading, cell }) => {
      const values = rows.map(({ cells }) => printable((cells[index] && cell(cells[index])) ?? '-'));
      return align(
        [colors.dim(heading), ...values.map((text) => (text.startsWith('✗') ? colors.red(text) : text))],
        'right',
      );
    });
    return [colors.bold(printable(name)), ...parts[0].map((_, row) => parts.map((part) => part[row]).join('  '))];
  });
  const labels = [colors.bold(title), colors.dim(`  ${note}`), ...rows.map((row) => `  ${printable(row.operation)}`)];
  return table(labels, blocks, width);
}
