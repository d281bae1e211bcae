import { printable } from '../../../text/index.js';
import type { Colors } from '../../report/colors.js';
import type { ProviderReport, Tally } from '../report.js';
import { groupRows, SIGNS, shortfalls, total, verdict } from '../views.js';
import { align, type Style, table } from './layout.js';

const COLOURS = { passed: 'green', failed: 'red', known: 'yellow', skipped: 'dim' } as const;

/** A row for each group and a column for each provider. */
export function groupsTable(providers: ProviderReport[], { colors, width }: Style): string[] {
  const rows = groupRows(providers);
  const columns = providers.map(({ name, counts }, index) => {
    const own = [...rows.map(({ cells }) => cells[index]), counts];
    const passed = align(
      own.map((each) => String(each.passed)),
      'right',
    );
    const totals = align(
      own.map((each) => String(total(each))),
      'left',
    );
    return [
      colors.bold(printable(name)),
      ...own.map((each, row) => cell(each, `${passed[row]}/${totals[row]}`, colors)),
    ];
  });
  const labels = [colors.bold('Cases passed'), ...rows.map(({ group }) => `  ${printable(group)}`), '  total'];
  return table(labels, columns, width);
}

function cell(counts: Tally, fraction: string, colors: Colors): string {
  const status = verdict(counts);
  const notes = shortfalls(counts).map((note) => colors[COLOURS[note.status]](note.text));
  return `${colors[COLOURS[status]](SIGNS[status])} ${fraction}${notes.length > 0 ? `  ${notes.join(', ')}` : ''}`;
}
