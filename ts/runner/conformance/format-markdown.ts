import { formatDuration, printable } from '../../text/index.js';
import type { CaseReport, ConformanceReport, Finding, ProviderReport, Tally } from './report.js';
import {
  columnsOf,
  formatTally,
  groupRows,
  opened,
  SIGNS,
  shortfalls,
  skipRows,
  splitFailures,
  total,
  verdict,
  withStatus,
} from './views.js';

const FAILURES_IN_FULL = 20;
const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;' };

/** One line that stays text in a paragraph, a heading or a cell. A word joiner keeps it from linking or mentioning. */
function text(words: string): string {
  return printable(words)
    .replace(/[\\`*_[\]|~$#]/g, '\\$&')
    .replace(/[&<>]/g, (character) => ENTITIES[character])
    .replace(/@|:(?=\/\/)|\bwww(?=\.)/gi, '$&&#8288;');
}

/** A block whose fence is longer than any run of backticks inside it. */
function fenced(content: string): string {
  const longest = (content.match(/`+/g) ?? []).reduce((most, { length }) => Math.max(most, length), 2);
  const fence = '`'.repeat(longest + 1);
  return `${fence}text\n${printable(content, '\n\t')}\n${fence}`;
}

function table(headings: string[], rows: string[][], align = '---'): string {
  const rule = headings.map((_, index) => (index === 0 ? '---' : align));
  return [headings, rule, ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

function section(heading: string, blocks: string[]): string[] {
  return blocks.length > 0 ? [`## ${heading}`, ...blocks] : [];
}

function cell(counts: Tally): string {
  const notes = shortfalls(counts).map((note) => `, ${note.text}`);
  return `${SIGNS[verdict(counts)]} ${counts.passed}/${total(counts)}${notes.join('')}`;
}

function matrix(providers: ProviderReport[]): string[] {
  if (providers.length === 0) return [];
  const rows = [
    ['target', ...providers.map(({ target = '' }) => text(target))],
    ...groupRows(providers).map(({ group, cells }) => [text(group), ...cells.map(cell)]),
    ['**total**', ...providers.map(({ counts }) => `**${cell(counts)}**`)],
  ];
  return [table(['Cases passed', ...providers.map(({ name }) => text(name))], rows)];
}

function findingLines({ message, expected, actual }: Finding): string[] {
  const fields: Record<string, string> =
    expected === undefined ? { error: message } : { checked: message, expected, actual: actual ?? '' };
  return Object.entries(fields).map(
    ([label, value]) => label.padEnd(10) + value.replaceAll('\n', `\n${' '.repeat(10)}`),
  );
}

function failure(name: string, { id, rule, findings, rerun }: CaseReport): string[] {
  return [
    `### ✗ ${text(name)}: ${text(id)}`,
    `Rule: ${text(rule)}`,
    fenced([...findings.flatMap(findingLines), `rerun     ${rerun}`].join('\n')),
  ];
}

function differences(provider: ProviderReport): string[] {
  const { full, rest } = splitFailures(provider, FAILURES_IN_FULL);
  const more = [`### ✗ ${text(provider.name)}: ${rest.length} more`, text(rest.map(({ id }) => id).join(', '))];
  return [...full.flatMap((each) => failure(provider.name, each)), ...(rest.length > 0 ? more : [])];
}

function timings(provider: ProviderReport): string[] {
  if (provider.timings.length === 0) return [];
  const columns = columnsOf(provider);
  const rows = provider.timings.map((timing) => [timing.operation, ...columns.map(({ cell }) => cell(timing) ?? '-')]);
  const headings = [provider.name, ...columns.map(({ heading }) => heading)];
  return [
    table(
      headings.map(text),
      rows.map((row) => row.map(text)),
      '--:',
    ),
  ];
}

/** The report in GitHub's Markdown, for a pull request or a job summary. */
export function formatMarkdown(report: ConformanceReport): string {
  const { ok, counts, durationMs, seed, filter, problems } = report;
  const providers = opened(report);
  const known = providers.flatMap((provider) =>
    withStatus(provider, 'known').map(({ id, reason = '' }) => [provider.name, id, reason].map(text)),
  );
  const skipped = skipRows(providers).map((row) =>
    [row.reason, row.providers.join(', '), row.ids.join(', ')].map(text),
  );
  const blocks = [
    '# Storage conformance',
    `**${ok ? '✓ Passed' : '✗ Failed'}:** ${formatTally(counts)}, in ${formatDuration(durationMs)} with seed ${seed}` +
      `${filter ? ` and ${text(filter)}` : ''}.`,
    ...problems.map(fenced),
    ...matrix(providers),
    ...section('Differences', providers.flatMap(differences)),
    ...section('Known differences', known.length > 0 ? [table(['Provider', 'Case', 'Reason'], known)] : []),
    ...section('Timings', providers.flatMap(timings)),
    ...section('Skipped', skipped.length > 0 ? [table(['Reason', 'Providers', 'Cases'], skipped)] : []),
  ];
  return `${blocks.join('\n\n')}\n`;
}
