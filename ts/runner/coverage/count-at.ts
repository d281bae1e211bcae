/** One function as V8 reports it. The first range is the function itself, the others are blocks inside it. */
export interface FunctionCoverage {
  ranges: { startOffset: number; endOffset: number; count: number }[];
}

/** How often the code at each offset of a script ran. An offset of -1 stands for code that the compiler dropped. */
export function countAt(functions: FunctionCoverage[], offsets: number[]): number[] {
  const ranges = functions
    .flatMap(({ ranges }, position) =>
      // Where a function begins is where it is created, which the code around it does. The first is the script itself.
      ranges.map(({ startOffset, endOffset, count }, index) => ({
        start: startOffset + (index === 0 && position > 0 ? 0.5 : 0),
        end: endOffset,
        count,
      })),
    )
    .sort((a, b) => a.start - b.start || b.end - a.end);
  const counts = offsets.map(() => 0);
  const open: typeof ranges = [];
  let next = 0;
  for (const index of [...offsets.keys()].sort((a, b) => offsets[a] - offsets[b])) {
    while (next < ranges.length && ranges[next].start <= offsets[index]) open.push(ranges[next++]);
    while (open.length > 0 && open[open.length - 1].end <= offsets[index]) open.pop();
    counts[index] = open.at(-1)?.count ?? 0;
  }
  return counts;
}
