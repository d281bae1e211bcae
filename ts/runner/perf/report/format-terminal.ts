import { printable } from '../../../text/index.js';
import type { Tone } from '../../html/index.js';
import type { Colors } from '../../report/colors.js';
import { defuseCommands } from '../../report/defuse-commands.js';
import type { ComparedEntry, Comparison, EntryName } from '../compare/comparison.js';
import { counted, figuresOf, formatCount } from './figures.js';
import { pad, widthOf, wrap } from './fit.js';
import { methodOf, nameOf, placeOf, shorten, versionOf } from './labels.js';
import { countKinds, isGated, STANDINGS, type Standing, summarise } from './summarise.js';

type Paint = (text: string) => string;

interface Layout {
  colors: Colors;
  width: number;
  /** Of the name, then of each figure. The name's is 0 when the figures need a line of their own. */
  cells: number[];
}

interface Block {
  title: string;
  sign: string;
  tone: Tone;
  shown: ComparedEntry[];
  rest?: string;
}

const MOST_ROWS: Record<Standing, number> = {
  regression: 50,
  inconclusive: 15,
  improved: 15,
  unchanged: 12,
};
const MOST_TIMINGS = 5;
const MOST_NAMES = 8;
const DEFAULT_WIDTH = 100;
const NARROWEST_NAME = 22;
const HEADINGS = ['base', 'new', 'change', 'interval'];
const PAINTS = { good: 'green', bad: 'red', warn: 'yellow', quiet: 'dim' } as const;

/** Someone else's text, harmless to a terminal and to a CI service that reads the log. */
function safe(text: string): string {
  return defused(printable(text));
}

function defused(text: string): string {
  let result = '';
  defuseCommands((written) => {
    result = written;
  })(text);
  return result;
}

/** The first line starts with `lead`, and the rest line up below its end. */
function hang(lead: string, text: string, { width }: Layout, paint: Paint = String): string[] {
  const lines = fitSafely(text, width - lead.length);
  return lines.map((line, index) => paint((index === 0 ? lead : ' '.repeat(lead.length)) + line));
}

/** A break can put `::` at the start of a line, so a line is defused after it is cut, with a column kept for that. */
function fitSafely(text: string, width: number): string[] {
  return wrap(safe(text), width - (text.includes('::') ? 1 : 0)).map(defused);
}

function cellsOf(entry: ComparedEntry): string[] {
  const { base, next, change, spread } = figuresOf(entry);
  return [base, next, change, spread].map((cell) => safe(shorten(cell, 60)));
}

function layOut(entries: ComparedEntry[], colors: Colors, width: number): Layout {
  const rows = [HEADINGS, ...entries.map(cellsOf)];
  const figures = HEADINGS.map((_, column) => Math.max(...rows.map((row) => widthOf(row[column]))));
  const room = width - 4 - figures.reduce((sum, each) => sum + each + 2, 0);
  const wanted = Math.max(NARROWEST_NAME, ...entries.map((entry) => widthOf(safe(nameOf(entry)))));
  return { colors, width, cells: [room < NARROWEST_NAME ? 0 : Math.min(room, wanted), ...figures] };
}

function padded(row: string[], { cells }: Layout): string[] {
  return row.map((cell, column) => (column === 3 ? cell : pad(cell, cells[column + 1], 'right')));
}

function entryLines(entry: ComparedEntry, { sign, tone }: Block, layout: Layout): string[] {
  const { colors, cells } = layout;
  const paint = colors[PAINTS[tone]];
  const note = entry.note && isGated(entry) ? hang('      ', shorten(entry.note), layout, colors.dim) : [];
  if (cells[0] === 0) {
    const [base, next, change, spread] = cellsOf(entry);
    const figures = `${base} → ${next}, ${change}${spread && ` (${spread})`}`;
    return [...hang(`  ${sign} `, nameOf(entry), layout), ...hang('      ', figures, layout, paint), ...note];
  }
  const [base, next, change, spread] = padded(cellsOf(entry), layout);
  const [first, ...more] = fitSafely(nameOf(entry), cells[0]);
  const row = [pad(first, cells[0], 'left'), base, next, paint(change), ...(spread ? [colors.dim(spread)] : [])];
  return [`  ${paint(sign)} ${row.join('  ')}`, ...more.map((line) => `    ${line}`), ...note];
}

function blockLines(block: Block, layout: Layout): string[] {
  const { colors } = layout;
  const byPlace = new Map<string, string[]>();
  for (const entry of block.shown) {
    const place = placeOf(entry.file, entry.runtime);
    byPlace.set(place, [...(byPlace.get(place) ?? []), ...entryLines(entry, block, layout)]);
  }
  return [
    ...hang('', block.title, layout, colors.bold),
    ...[...byPlace].flatMap(([place, lines]) => [...hang('  ', place, layout, colors.dim), ...lines]),
    ...(block.rest ? hang('  ', block.rest, layout, colors.dim) : []),
  ];
}

function groupBlock(standing: Standing, entries: ComparedEntry[]): Block {
  // An exact metric that held has nothing to show but that.
  const listed = standing === 'unchanged' ? entries.filter(({ kind }) => kind === 'benchmark') : entries;
  const shown = listed.slice(0, MOST_ROWS[standing]);
  const hidden = entries.filter((entry) => !shown.includes(entry));
  const rest = hidden.length > 0 ? `${shown.length > 0 ? 'and ' : ''}${countKinds(hidden)}` : undefined;
  return { ...STANDINGS[standing], shown, rest };
}

function timingBlock(moved: ComparedEntry[], total: number): Block {
  const shown = moved.slice(0, MOST_TIMINGS);
  const rest = `${formatCount(moved.length)} of ${counted(total, 'single timing')} moved`;
  return { title: 'Single timings, which never fail the gate', sign: '·', tone: 'quiet', shown, rest };
}

function nameLines(title: string, sign: string, names: EntryName[], layout: Layout): string[] {
  if (names.length === 0) return [];
  const shown = names.filter(isGated).slice(0, MOST_NAMES);
  const listed = names.length <= MOST_NAMES ? names : shown;
  const more = names.length - listed.length;
  const describe = (name: EntryName): string =>
    [nameOf(name), placeOf(name.file, name.runtime), ...(name.note ? [shorten(name.note)] : [])].join(' · ');
  return [
    ...hang('', `${title}: ${countKinds(names)}`, layout, layout.colors.bold),
    ...listed.flatMap((name) => hang(`  ${sign} `, describe(name), layout)),
    ...(more > 0 && listed.length > 0 ? hang('  ', `and ${formatCount(more)} more`, layout, layout.colors.dim) : []),
  ];
}

/** Regressions come first, and the verdict last, where the eye is when the command ends. Long lists are cut short. */
export function formatTerminal(comparison: Comparison, style: { colors: Colors; columns?: number }): string {
  const { colors, columns } = style;
  const { headline, groups, movedTimings, timingCount, added, removed } = summarise(comparison);
  const blocks = [
    ...groups.map(({ standing, entries }) => groupBlock(standing, entries)),
    ...(movedTimings.length > 0 ? [timingBlock(movedTimings, timingCount)] : []),
  ];
  const shown = blocks.flatMap((block) => block.shown);
  const layout = layOut(shown, colors, Math.max(20, columns || DEFAULT_WIDTH));
  const tables = blocks.map((block) => blockLines(block, layout));
  if (shown.length > 0 && layout.cells[0] > 0) {
    tables[0].unshift(colors.dim([' '.repeat(layout.cells[0] + 4), ...padded(HEADINGS, layout)].join('  ')));
  }
  const { sign, title, detail, tone } = headline;
  const sections = [
    [
      ...hang('', `Performance: ${versionOf(comparison.base)} → ${versionOf(comparison.next)}`, layout, colors.bold),
      ...hang('', methodOf(comparison), layout, colors.dim),
    ],
    ...tables,
    nameLines('Added', '+', added, layout),
    nameLines('Removed', '-', removed, layout),
    comparison.warnings.flatMap((warning) => hang('! ', shorten(warning, 1000), layout, colors.yellow)),
    hang(`${sign} `, title + (detail && `${tone === 'bad' ? ',' : ':'} ${detail}`), layout, colors[PAINTS[tone]]),
  ];
  return `${sections
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n')}\n`;
}
