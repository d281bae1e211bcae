import { printable } from '../../../text/index.js';
import type { CaseReport, Finding, ProviderReport } from '../report.js';
import { groupBy, SIGNS, skipRows, splitFailures, withStatus } from '../views.js';
import { type Style, wrap } from './layout.js';

const FAILURES_IN_FULL = 5;
const SKIPS_NAMED = 4;
const INDENT = ' '.repeat(14);

/** Failed cases with their rule, what was looked at, what was expected and what came. Of many, most only by id. */
export function differences(providers: ProviderReport[], style: Style): string[] {
  const { colors, width } = style;
  const blocks = providers.flatMap((provider) => {
    const { full, rest } = splitFailures(provider, FAILURES_IN_FULL);
    const lead = `  ${colors.red('✗')} ${printable(provider.name)}  `;
    const more = [
      `${lead}${colors.bold(`${rest.length} more`)}  ${colors.dim('--only ID shows one in full, and --html FILE all')}`,
      ...[...groupBy(rest, ({ group }) => group).values()].flatMap((cases) =>
        wrap('    ', printable(cases.map(({ id }) => id).join(', ')), width),
      ),
    ];
    return [...full.map((each) => failure(lead, each, style)), ...(rest.length > 0 ? [more] : [])];
  });
  if (blocks.length === 0) return [];
  return [colors.bold('Differences'), ...blocks.flatMap((lines, index) => (index > 0 ? ['', ...lines] : lines))];
}

function label(name: string, { colors }: Style): string {
  return `    ${colors.dim(name)}${' '.repeat(10 - name.length)}`;
}

function failure(lead: string, { id, rule, findings, rerun = '' }: CaseReport, style: Style): string[] {
  return [
    lead + style.colors.bold(printable(id)),
    ...wrap(label('rule', style), printable(rule), style.width),
    ...findings.flatMap((finding) => explain(finding, style)),
    label('rerun', style) + printable(rerun),
  ];
}

/** Only a message of one line is wrapped: spaces may be the difference, and several lines may be code to paste. */
function explain({ message, expected, actual }: Finding, style: Style): string[] {
  const { colors, width } = style;
  const verbatim = (name: string, text: string, paint: (line: string) => string = String): string[] =>
    printable(text, '\n')
      .split('\n')
      .map((line, index) => (index === 0 ? label(name, style) : INDENT) + paint(line));
  const prose = (name: string): string[] =>
    message.includes('\n') ? verbatim(name, message) : wrap(label(name, style), printable(message), width);
  if (expected === undefined || actual === undefined) return prose('error');
  return [
    ...prose('checked'),
    ...verbatim('expected', expected, colors.green),
    ...verbatim('actual', actual, colors.red),
  ];
}

/** Cases that share a reason share an entry. */
export function knownDifferences(providers: ProviderReport[], { colors, width }: Style): string[] {
  const lines = providers.flatMap((provider) =>
    [...groupBy(withStatus(provider, 'known'), ({ reason = '' }) => reason)].flatMap(([reason, cases]) => {
      const lead = `  ${colors.yellow(SIGNS.known)} ${printable(provider.name)}  `;
      return wrap(lead, printable(`${reason}: ${cases.map(({ id }) => id).join(', ')}`), width);
    }),
  );
  return lines.length > 0 ? [colors.bold('Known differences'), ...lines] : [];
}

/** Every reason, with how many cases it holds back and the first of them. */
export function skips(providers: ProviderReport[], { colors, width }: Style): string[] {
  const lines = skipRows(providers).flatMap(({ reason, providers: names, ids }) => {
    const more = ids.length > SKIPS_NAMED ? ` and ${ids.length - SKIPS_NAMED + 1} more` : '';
    const named = (more ? ids.slice(0, SKIPS_NAMED - 1) : ids).join(', ');
    return wrap(
      `  ${colors.dim(SIGNS.skipped)} `,
      printable(`${names.join(', ')}: ${reason} (${named}${more})`),
      width,
    );
  });
  return lines.length > 0 ? [colors.bold('Skipped'), ...lines] : [];
}
