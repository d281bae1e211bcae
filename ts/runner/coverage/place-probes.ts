import { decodedMappings, type TraceMap } from '@jridgewell/trace-mapping';
import type { CoveredSource } from './covered-source.js';
import { lineStarts } from './line-starts.js';

/** Turns a line and a column of compiled code, both from 0, into an offset in the script that ran. */
export type ToOffset = (line: number, column: number) => number;

interface Pair {
  source: number;
  script: number;
}

/** Finds the offset in a script of each probe of its sources, which are given in the map's order. */
export function placeProbes(
  map: TraceMap,
  sources: (CoveredSource | undefined)[],
  toOffset: ToOffset,
): Map<CoveredSource, number[]> {
  const starts = sources.map((source) => source && lineStarts(source.text));
  const pairs = sources.map((): Pair[] => []);
  for (const [line, segments] of decodedMappings(map).entries()) {
    for (const segment of segments) {
      if (segment.length === 1) continue;
      const [column, index, sourceLine, sourceColumn] = segment;
      const start = starts[index]?.[sourceLine];
      // esbuild begins each line by repeating the last place of the line before.
      if (start === undefined || pairs[index].at(-1)?.source === start + sourceColumn) continue;
      pairs[index].push({ source: start + sourceColumn, script: toOffset(line, column) });
    }
  }
  const placed = new Map<CoveredSource, number[]>();
  for (const [index, source] of sources.entries()) {
    if (!source) continue;
    const sorted = pairs[index].sort((a, b) => a.source - b.source);
    const offsets = source.found.probes.map(({ start, end }) => {
      // esbuild maps the wrappers that it puts around a module to the module's first character.
      const pair = sorted[firstFrom(sorted, start || 1)];
      if (pair && pair.source < end) return pair.script;
      return start === 0 && sorted[0]?.source === 0 ? sorted[0].script : -1;
    });
    placed.set(source, offsets);
  }
  return placed;
}

function firstFrom(sorted: Pair[], offset: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle].source < offset) low = middle + 1;
    else high = middle;
  }
  return low;
}
