import { printable } from '../../text/index.js';
import { align, type Style, table } from './layout.js';
import { type CaseResult, groupBy } from './results.js';

/** Each metric's column: its heading, and whether the unit goes with each value. */
const METRICS = [
  { name: 'p50', heading: 'p50 ms', withUnit: false },
  { name: 'p95', heading: 'p95 ms', withUnit: false },
  { name: 'throughput', heading: 'throughput', withUnit: true },
];

const DIGITS = new Intl.NumberFormat('en-US', { minimumSignificantDigits: 2, maximumSignificantDigits: 2 });

/** A row for each operation, and each provider's latency and throughput beside the others'. */
export function timingsTable(results: CaseResult[], { colors, width }: Style): string[] {
  const timed = results.filter(({ group }) => group === 'timing');
  if (!timed.some(({ metrics }) => metrics.length > 0)) return [];
  const operations = [...groupBy(timed, ({ rule }) => rule).keys()];
  const columns = [...groupBy(timed, ({ provider }) => provider)].map(([provider, own]) => {
    const parts = METRICS.map(({ name, heading, withUnit }) => {
      const values = operations.map((operation) => {
        const metric = own.find(({ rule }) => rule === operation)?.metrics.find((each) => each.name === name);
        return metric ? DIGITS.format(metric.value) + (withUnit ? ` ${metric.unit}` : '') : '-';
      });
      return align([colors.dim(heading), ...values], 'right');
    });
    return [colors.bold(printable(provider)), ...parts[0].map((_, row) => parts.map((part) => part[row]).join('  '))];
  });
  const labels = [colors.bold('Timings'), colors.dim('  one at a time'), ...operations.map((name) => `  ${name}`)];
  return table(labels, columns, width);
}
