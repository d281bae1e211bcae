import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { EncodedSourceMap } from '@jridgewell/trace-mapping';
import { isInNodeModules } from '../compile/project.js';
import { kitDist } from '../kit.js';
import type { CompiledCommonJs } from './compiled-commonjs.js';
import type { FunctionCoverage } from './count-at.js';
import { linkedOffsets } from './linked-offsets.js';
import type { ToOffset } from './place-probes.js';
import type { Layout, Tally } from './tally.js';
import { textOffsets } from './text-offsets.js';

type SourceMap = EncodedSourceMap & { x_module?: { code?: string } };

interface CachedMap {
  lineLengths: number[];
  /** Node does not read a map that is named by an absolute URL, as cache entries are. It gives that URL instead. */
  data: SourceMap | null;
  url: string | null;
}

/** What Node writes to the folder in NODE_V8_COVERAGE when a process or a thread ends. */
interface Dump {
  result: { url: string; functions: FunctionCoverage[] }[];
  'source-map-cache'?: Record<string, CachedMap>;
}

const LINKED_MAP = /\n\/\/# sourceMappingURL=(file:.*\.map)\n$/;

function readMap(url?: string | null): SourceMap | undefined {
  return url?.startsWith('file:') && existsSync(new URL(url))
    ? JSON.parse(readFileSync(new URL(url), 'utf8'))
    : undefined;
}

/** Reads the coverage that Node processes leave in a folder. */
export class NodeDumps {
  /** The absolute path of every file that some dump was about. */
  readonly seen = new Set<string>();
  /** By URL and length, since one file can run as several scripts: compiled ahead, and by tsx in either format. */
  private readonly layouts = new Map<string, Layout>();

  constructor(
    private readonly folder: string,
    private readonly tally: Tally,
    private readonly commonJs: CompiledCommonJs,
  ) {}

  /** Counts and deletes each complete dump. Returns how many are incomplete. */
  drain(): number {
    let incomplete = 0;
    for (const name of readdirSync(this.folder)) {
      const path = join(this.folder, name);
      let dump: Dump;
      try {
        dump = JSON.parse(readFileSync(path, 'utf8'));
      } catch {
        incomplete++;
        continue;
      }
      rmSync(path);
      for (const { url, functions } of dump.result) this.count(url, functions, dump['source-map-cache']?.[url]);
    }
    return incomplete;
  }

  private count(url: string, functions: FunctionCoverage[], cached?: CachedMap): void {
    if (!url.startsWith('file:') || functions.length === 0) return;
    try {
      const path = fileURLToPath(url);
      if (isInNodeModules(path) || path.startsWith(kitDist + sep)) return;
      const length = functions[0].ranges[0].endOffset;
      const key = `${length} ${url}`;
      const layout = this.layouts.get(key) ?? this.layOut(url, path, length, cached);
      if (!layout) return;
      this.layouts.set(key, layout);
      this.tally.add(layout, functions);
    } catch (error) {
      this.tally.warnings.add(`Coverage leaves out ${url}: ${(error as Error).message}`);
    }
  }

  private layOut(url: string, path: string, length: number, cached?: CachedMap): Layout | undefined {
    const { tally, seen } = this;
    const text = existsSync(path) ? readFileSync(path, 'utf8') : '';
    const linkedMap = LINKED_MAP.exec(text)?.[1];
    const map = cached?.data ?? readMap(linkedMap ?? cached?.url);
    if (linkedMap && map?.x_module?.code !== undefined)
      return tally.layOut(map, url, linkedOffsets(map.x_module.code, text), seen);
    if (cached && map) {
      const starts = [0];
      for (const lineLength of cached.lineLengths) starts.push(starts[starts.length - 1] + lineLength + 1);
      if (starts.at(-1) === length + 1) {
        // What tsx ran is gone, but it has no spaces to skip.
        const script = map.x_module?.code ?? (length === text.length ? text : undefined);
        const toOffset: ToOffset = script ? textOffsets(script) : (line, column) => starts[line] + column;
        // Node has already joined the map's root to its sources.
        const layout = tally.layOut({ ...map, sourceRoot: '' }, url, toOffset, seen);
        if (layout.size > 0 || length !== text.length) return layout;
      }
    }

    seen.add(path);
    const source = tally.sourceAt(path);
    if (!source) return new Map();
    // require() leaves a byte-order mark in the script, and import does not.
    const shift = length - source.text.length;
    if (shift === 0 || (shift === 1 && text.startsWith('\uFEFF')))
      return new Map([[source, source.found.probes.map(({ start }) => start + shift)]]);
    const compiled = this.commonJs.find(path, length);
    if (compiled) return tally.layOut(compiled.map, url, textOffsets(compiled.code), seen);
    tally.warnOfMismatch(source);
    return undefined;
  }
}
