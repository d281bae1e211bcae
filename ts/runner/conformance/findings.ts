import { printable } from '../../text/index.js';
import type { Failure } from '../events.js';
import { align, type Style, wrap } from './layout.js';
import { type CaseResult, groupBy } from './results.js';

/** Each failed case: its id, its rule, what was looked at, what was expected and what came. */
export function differences(results: CaseResult[], style: Style): string[] {
  const { colors, width } = style;
  const failed = results.filter(({ status }) => status === 'failed');
  if (failed.length === 0) return [];
  return [
    colors.bold('Differences'),
    ...failed.flatMap(({ provider, id, rule, failures }, index) => [
      ...(index > 0 ? [''] : []),
      `  ${colors.red('✗')} ${printable(provider)}  ${colors.bold(printable(id))}`,
      ...wrap(`    ${colors.dim('rule')}      `, printable(rule), width),
      ...failures.flatMap((failure) => explain(failure, style)),
    ]),
  ];
}

/** Expected and actual are never wrapped, since their spaces may be the difference. */
function explain({ message, expected, actual }: Failure, { colors, width }: Style): string[] {
  if (expected === undefined || actual === undefined) {
    return wrap(`    ${colors.dim('error')}     `, printable(message), width);
  }
  return [
    ...wrap(`    ${colors.dim('checked')}   `, printable(message), width),
    `    ${colors.dim('expected')}  ${colors.green(printable(expected))}`,
    `    ${colors.dim('actual')}    ${colors.red(printable(actual))}`,
  ];
}

/** Every skipped case with its reason. Cases that share a reason share a line. */
export function skips(results: CaseResult[], { colors, width }: Style): string[] {
  const skipped = results.filter(({ status }) => status !== 'passed' && status !== 'failed');
  if (skipped.length === 0) return [];
  const groups = [...groupBy(skipped, ({ provider, reason }) => `${provider}\n${reason}`).values()];
  const providers = align(
    groups.map(([{ provider }]) => printable(provider)),
    'left',
  );
  return [
    colors.bold('Skipped'),
    ...groups.flatMap((cases, index) => {
      const text = `${cases.map(({ id }) => id).join(', ')}: ${cases[0].reason || 'no reason given'}`;
      return wrap(`  ${colors.yellow('-')} ${providers[index]}  `, printable(text), width);
    }),
  ];
}
