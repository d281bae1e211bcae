import type { FileCoverage } from '../events.js';
import type { SourceCounts } from './covered-source.js';

/** The figures of one file, as the `coverage` event gives them. */
export function summarise({ path, lines, functions, branches }: SourceCounts): FileCoverage {
  const share = (counts: number[]): FileCoverage['lines'] => ({
    covered: counts.filter(Boolean).length,
    total: counts.length,
  });
  return {
    path,
    lines: share(lines.map(({ count }) => count)),
    functions: share(functions.map(({ count }) => count)),
    branches: share(branches.flatMap(({ counts }) => counts)),
    uncoveredLines: lines.filter(({ count }) => count === 0).map(({ line }) => line),
  };
}

/** One file's record in lcov's tracefile format. */
export function formatLcov(source: SourceCounts): string {
  const { lines, functions, branches, uncoveredLines } = summarise(source);
  const unreached = new Set(uncoveredLines);
  // lcov tells functions apart by name alone, and has no escapes.
  const uses = new Map<string, number>();
  const names = source.functions.map(({ name }) => {
    const plain = name.replace(/[^\p{L}\p{N}$_()-]/gu, '_');
    const use = (uses.get(plain) ?? 0) + 1;
    uses.set(plain, use);
    return use === 1 ? plain : `${plain}.${use}`;
  });
  return [
    'TN:',
    `SF:${source.path.replace(/[\r\n]/g, '?')}`,
    ...source.functions.map(({ line }, index) => `FN:${line},${names[index]}`),
    ...source.functions.map(({ count }, index) => `FNDA:${count},${names[index]}`),
    `FNF:${functions.total}`,
    `FNH:${functions.covered}`,
    ...source.branches.flatMap(({ line, counts }, block) =>
      counts.map((count, arm) => `BRDA:${line},${block},${arm},${count === 0 && unreached.has(line) ? '-' : count}`),
    ),
    `BRF:${branches.total}`,
    `BRH:${branches.covered}`,
    ...source.lines.map(({ line, count }) => `DA:${line},${count}`),
    `LF:${lines.total}`,
    `LH:${lines.covered}`,
    'end_of_record\n',
  ].join('\n');
}
