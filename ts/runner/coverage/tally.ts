import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { type EncodedSourceMap, TraceMap } from '@jridgewell/trace-mapping';
import { decodeText } from '../../text/index.js';
import { countAt, type FunctionCoverage } from './count-at.js';
import { CoveredSource, type SourceCounts } from './covered-source.js';
import { placeProbes, type ToOffset } from './place-probes.js';
import type { SourceFilter } from './source-filter.js';

/** For each source in a script, the offset of each of its probes. */
export type Layout = Map<CoveredSource, number[]>;

const withoutHeader = (text: string): string => text.replace(/^\uFEFF?(?:#!.*)?/, '');

/** The counts of every source. It keeps sums only, so its size does not depend on the number of test files. */
export class Tally {
  readonly warnings = new Set<string>();
  private readonly sources = new Map<string, CoveredSource | undefined>();

  constructor(readonly filter: SourceFilter) {}

  /** Undefined for a file that is not reported on. */
  sourceAt(path: string): CoveredSource | undefined {
    if (!this.sources.has(path)) this.sources.set(path, this.read(path));
    return this.sources.get(path);
  }

  /** Adds the path of each of the map's sources to `seen`, whether or not it is reported on. */
  layOut(payload: EncodedSourceMap, mapUrl: string, toOffset: ToOffset, seen: Set<string>): Layout {
    const map = new TraceMap(payload, mapUrl);
    const sources = map.resolvedSources.map((url, index) => {
      if (!url.startsWith('file:')) return undefined;
      // Some tools put a bare path in a map, where a percent sign stands for itself.
      const path = fileURLToPath(url.replace(/%(?![\da-f]{2})/gi, '%25'));
      seen.add(path);
      const source = this.sourceAt(path);
      const compiledFrom = map.sourcesContent?.[index];
      if (!source || !compiledFrom || withoutHeader(compiledFrom) === withoutHeader(source.text)) return source;
      this.warnOfMismatch(source);
      return undefined;
    });
    return sources.some(Boolean) ? placeProbes(map, sources, toOffset) : new Map();
  }

  add(layout: Layout, functions: FunctionCoverage[]): void {
    const counts = countAt(functions, [...layout.values()].flat());
    let position = 0;
    for (const [source, { length }] of layout) {
      source.add(counts.slice(position, position + length));
      position += length;
    }
  }

  warnOfMismatch({ path }: CoveredSource): void {
    this.warnings.add(
      `Coverage of ${path} is too low: code ran that does not match the file. It changed during the run, or was compiled without a current source map.`,
    );
  }

  /** In path order, without files that hold nothing to run. */
  total(): SourceCounts[] {
    return [...this.sources.values()]
      .flatMap((source) => (source?.found.lines.length ? [source.total()] : []))
      .sort((a, b) => (a.path < b.path ? -1 : 1));
  }

  private read(path: string): CoveredSource | undefined {
    if (!this.filter.accepts(path) || !existsSync(path)) return undefined;
    const name = this.filter.nameOf(path);
    try {
      return new CoveredSource(name, decodeText(readFileSync(path)));
    } catch (error) {
      this.warnings.add(`Coverage leaves out ${name}, which cannot be read: ${(error as Error).message}`);
      return undefined;
    }
  }
}
