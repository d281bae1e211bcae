import { printable } from '../../../text/index.js';
import type { ComparedEntry, Comparison, EntryName } from '../compare/comparison.js';
import { counted, figuresOf, formatCount } from './figures.js';
import { methodOf, nameOf, placeOf, shorten, versionOf } from './labels.js';
import { countKinds, isGated, kindOf, STANDINGS, type Summary, summarise } from './summarise.js';

/** A GitHub comment holds 65,536 characters, and a step's summary 1 MiB. This leaves room for a line of the user's. */
const MOST_BYTES = 60_000;
const MOST_ROWS = 200;
const MOST_TIMINGS = 10;
const MOST_WARNINGS = 8;
const JOINER = '\u2060';

/**
 * A name as a code span, the one place where GitHub makes no link, mention, issue reference or emoji. In a table a bar
 * needs a backslash even there, and a joiner keeps a backslash of the name's own from cancelling it.
 */
function code(name: string, isCell = false): string {
  const plain = printable(name).trim() || ' ';
  const content = isCell ? plain.replaceAll('\\|', `\\${JOINER}|`).replaceAll('|', '\\|') : plain;
  const fence = '`'.repeat(Math.max(0, ...(content.match(/`+/g) ?? []).map(({ length }) => length)) + 1);
  const space = fence.length > 1 || content.endsWith('\\') ? ' ' : '';
  return fence + space + content + space + fence;
}

/** Words that may quote a name or a unit. They go into a code span unless nothing in them can mean anything. */
function words(text: string, isCell = false): string {
  const isHarmless = /^[\p{L}\d](?:[\p{L}\d ,;%()'"+/-]|[.:](?= |$)|(?<=\d)\.(?=\d))*$/u.test(text);
  return isHarmless && !/^\d+[.)] |gh-\d|[\da-f]{7}/i.test(text) ? text : code(text, isCell);
}

function row(cells: string[]): string {
  return `| ${cells.join(' | ')} |`;
}

function entryTable(entries: ComparedEntry[], most: number): string[] {
  const rows = entries.slice(0, most).map((entry) => {
    const { base, next, change, spread } = figuresOf(entry);
    const note = entry.note && isGated(entry) ? `<br>${words(shorten(entry.note), true)}` : '';
    const name = `${code(nameOf(entry), true)}<br><sub>${code(placeOf(entry.file, entry.runtime), true)}${note}</sub>`;
    const values = [base, next].map((value) => words(shorten(value, 60), true));
    return row([name, ...values, entry.regression ? `**${change}**` : change, spread]);
  });
  const head = [row(['Name', 'Base', 'New', 'Change', 'Interval']), row(['---', '--:', '--:', '--:', '---'])];
  return [[...head, ...rows].join('\n'), ...more(entries.length - rows.length)];
}

function more(count: number): string[] {
  return count > 0 ? [`…and ${formatCount(count)} more.`] : [];
}

function fold(title: string, blocks: string[]): string[] {
  return [`<details><summary>${title}</summary>`, ...blocks, '</details>'];
}

function nameList(title: string, names: EntryName[], most: number): string[] {
  if (names.length === 0) return [];
  const items = names
    .slice(0, most)
    .map(
      (name) =>
        `- ${kindOf(name)} ${code(nameOf(name))} in ${code(placeOf(name.file, name.runtime))}${name.note ? `, ${words(shorten(name.note))}` : ''}`,
    );
  return fold(`${title}: ${countKinds(names)}`, [items.join('\n'), ...more(names.length - items.length)]);
}

/** `most` rows of regressions, and a quarter as many of anything else. */
function render(comparison: Comparison, summary: Summary, most: number): string {
  const { base, next, warnings } = comparison;
  const { headline, groups, movedTimings, timingCount, added, removed } = summary;
  const few = Math.ceil(most / 4);
  const tables = groups.flatMap(({ standing, entries }) => {
    const { sign, title } = STANDINGS[standing];
    if (standing === 'unchanged') return fold(`${title}: ${countKinds(entries)}`, entryTable(entries, few));
    return [`### ${sign} ${title}`, ...entryTable(entries, standing === 'regression' ? most : few)];
  });
  const timings = `${formatCount(movedTimings.length)} of ${counted(timingCount, 'single timing')} moved (these never fail the gate)`;
  const quoted = warnings.slice(0, Math.min(MOST_WARNINGS, most));
  const blocks = [
    `## Performance: ${headline.sign} ${headline.title}`,
    ...(headline.detail ? [`${headline.detail[0].toUpperCase()}${headline.detail.slice(1)}.`] : []),
    `${code(versionOf(base))} → ${code(versionOf(next))} · ${methodOf(comparison)}`,
    ...quoted.map((warning) => `> **Warning:** ${words(shorten(warning, 600))}`),
    ...more(warnings.length - quoted.length),
    ...tables,
    ...(movedTimings.length > 0 ? fold(timings, entryTable(movedTimings, Math.min(MOST_TIMINGS, few))) : []),
    ...nameList('Added', added, few),
    ...nameList('Removed', removed, few),
  ];
  return `${blocks.join('\n\n')}\n`;
}

/** GitHub's Markdown, for a pull request or a job summary. Lists are cut, and say so, until it fits a comment. */
export function formatMarkdown(comparison: Comparison): string {
  const summary = summarise(comparison);
  for (let most = MOST_ROWS; ; most = Math.floor(most * 0.7)) {
    const markdown = render(comparison, summary, most);
    if (most === 1 || Buffer.byteLength(markdown) <= MOST_BYTES) return markdown;
  }
}
