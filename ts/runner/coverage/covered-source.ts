import { findProbes, type SourceProbes } from './find-probes.js';

export interface SourceCounts {
  /** Relative to the working folder, with forward slashes. */
  path: string;
  lines: { line: number; count: number }[];
  functions: { line: number; name: string; count: number }[];
  branches: { line: number; counts: number[] }[];
}

/** One source file, and the sum of its counts over every script that was made from it. */
export class CoveredSource {
  readonly found: SourceProbes;
  private readonly counts: number[];

  constructor(
    readonly path: string,
    readonly text: string,
  ) {
    this.found = findProbes(path, text);
    this.counts = this.found.probes.map(() => 0);
  }

  /** Adds one count for each probe. */
  add(counts: number[]): void {
    for (const [probe, count] of counts.entries()) this.counts[probe] += count;
  }

  /** A line counts as often as the most frequent thing that begins on it. */
  total(): SourceCounts {
    const { path, found, counts } = this;
    const lines = new Map<number, number>();
    for (const { line, probe } of found.lines) lines.set(line, Math.max(lines.get(line) ?? 0, counts[probe]));
    return {
      path,
      lines: [...lines].map(([line, count]) => ({ line, count })).sort((a, b) => a.line - b.line),
      functions: found.functions.map(({ line, name, probe }) => ({ line, name, count: counts[probe] })),
      branches: found.branches.map(({ line, arms }) => ({
        line,
        counts: arms.map(({ probe, minus }) => Math.max(0, counts[probe] - (minus === undefined ? 0 : counts[minus]))),
      })),
    };
  }
}
