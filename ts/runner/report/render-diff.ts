import { createRequire } from 'node:module';
import { printable } from '../../text/index.js';
import type { Colors } from './colors.js';

const CONTEXT_LINES = 3;
const MAX_LINES = 200;
/** Past this many changed lines, finding the shortest diff is slow and reading it is no help. */
const MAX_EDITS = 1000;

/** Draws the lines that differ between two formatted values, with a little context. */
export function renderDiff(expected: string, actual: string, colors: Colors): string[] {
  const isShort = !expected.includes('\n') && !actual.includes('\n');
  if (isShort) return [`Expected: ${colors.green(printable(expected))}`, `Received: ${colors.red(printable(actual))}`];

  const { structuredPatch }: typeof import('diff') = createRequire(import.meta.url)('diff');
  const patch = structuredPatch('', '', `${expected}\n`, `${actual}\n`, '', '', {
    context: CONTEXT_LINES,
    maxEditLength: MAX_EDITS,
  });
  const half = (text: string, sign: string): string[] => text.split('\n', MAX_LINES / 2).map((line) => sign + line);
  const lines = patch?.hunks.length
    ? patch.hunks.flatMap((hunk) => [...(hunk.oldStart > 1 ? [' …'] : []), ...hunk.lines])
    : [...half(expected, '-'), ...half(actual, '+')];
  const paints: Record<string, (text: string) => string> = { '-': colors.green, '+': colors.red, ' ': colors.dim };
  return [
    `${colors.green('- expected')}  ${colors.red('+ received')}`,
    ...lines.slice(0, MAX_LINES).map((line) => paints[line[0]](`${line[0]} ${printable(line.slice(1), '\t')}`)),
    ...(lines.length > MAX_LINES ? [colors.dim(`  … ${lines.length - MAX_LINES} more lines`)] : []),
  ];
}
