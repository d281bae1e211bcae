import { printable } from '../../text/index.js';
import type { Colors } from '../report/colors.js';
import { align, type Style, table } from './layout.js';
import { type CaseResult, count, groupBy } from './results.js';

/** A row for each group and a column for each provider. */
export function groupsTable(results: CaseResult[], { colors, width }: Style): string[] {
  const groups = [...groupBy(results, ({ group }) => group).keys()];
  const columns = [...groupBy(results, ({ provider }) => provider)].map(([provider, own]) => {
    const rows = [...groups.map((group) => own.filter((result) => result.group === group)), own];
    const passed = align(
      rows.map((row) => `${count(row).passed}/${row.length}`),
      'right',
    );
    return [colors.bold(printable(provider)), ...rows.map((row, index) => cell(row, passed[index], colors))];
  });
  return table([colors.bold('Cases passed'), ...groups.map((group) => `  ${group}`), '  total'], columns, width);
}

/** A tick needs at least one pass, and a skip is never counted as one. */
function cell(results: CaseResult[], fraction: string, { red, green, yellow }: Colors): string {
  const { passed, failed, skipped } = count(results);
  const notes = [failed > 0 && red(`${failed} failed`), skipped > 0 && yellow(`${skipped} skipped`)].filter(Boolean);
  const mark = failed > 0 ? red('✗') : passed > 0 ? green('✓') : yellow('-');
  return `${mark} ${fraction}${notes.length > 0 ? `  ${notes.join(', ')}` : ''}`;
}
