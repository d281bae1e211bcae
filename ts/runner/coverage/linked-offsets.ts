import { diffArrays } from 'diff';
import { lineStarts } from './line-starts.js';
import type { ToOffset } from './place-probes.js';
import { textOffsets } from './text-offsets.js';

const tokensOf = (line: string): string[] => line.match(/"(?:[^"\\]|\\.)*"|[\w$]+|\s+|./g) ?? [];

/** The linker keeps lines, but what follows a rewritten `import()` on its line moves to the right. */
export function linkedOffsets(compiled: string, linked: string): ToOffset {
  const starts = lineStarts(linked);
  const compiledStarts = lineStarts(compiled);
  const columns = new Map<number, number[]>();
  for (const [line, start] of compiledStarts.entries()) {
    const before = compiled.slice(start, compiledStarts[line + 1]);
    if (!before.includes('import(')) continue;
    const moved: number[] = [];
    let column = 0;
    const after = linked.slice(starts[line], starts[line + 1]);
    for (const { value, added, removed } of diffArrays(tokensOf(before), tokensOf(after))) {
      for (let left = value.join('').length; left > 0; left--) {
        if (!added) moved.push(column);
        if (!removed) column++;
      }
    }
    columns.set(line, moved);
  }
  const toOffset = textOffsets(linked);
  return (line, column) => toOffset(line, columns.get(line)?.[column] ?? column);
}
