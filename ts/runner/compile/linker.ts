import { writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Edge, Module } from './module-graph.js';

/** As long as `import.meta`, so that the source map stays true. */
const META_CALL = '__tsMeta$()';
const INTEROP = '__tsInterop$';

/** tsx lets import() of a package that was compiled to CommonJS yield its exports, not a namespace around them. */
const INTEROP_SOURCE = `function ${INTEROP}(m){const d=m.default;return d&&typeof d==="object"&&"__esModule" in d?d:m}`;

function metaSource(path: string): string {
  const fields = JSON.stringify({ url: pathToFileURL(path).href, filename: path, dirname: dirname(path) });
  return `function __tsMeta$(){return __tsMeta$.value??=Object.assign(import.meta,${fields})}`;
}

/**
 * Writes one plain file per ES module, with every import already resolved, so that Node loads them without hooks and
 * keeps its own semantics: order, cycles, live bindings. JavaScript that Node would load the same way stays where it
 * is, so that a package which imports it gets the same instance.
 */
export class Linker {
  /** Whether each module seen so far has a linked copy. */
  private readonly moved = new Map<Module, boolean>();

  constructor(
    private readonly folder: () => string,
    /** Copy plain JavaScript too. */
    private readonly moveAll = false,
  ) {}

  /** Links a set of modules that holds everything its members import. */
  link(modules: Module[]): void {
    const fresh = modules.filter((module) => module.format === 'esm' && !this.moved.has(module));
    for (const module of fresh) this.moved.set(module, this.moveAll || !module.isJavaScript);
    for (let changed = true; changed; ) {
      changed = false;
      for (const module of fresh.toReversed()) {
        if (this.moved.get(module) || !module.edges.some((edge) => this.isRedirected(edge))) continue;
        this.moved.set(module, true);
        changed = true;
      }
    }
    for (const module of fresh) if (this.moved.get(module)) writeFileSync(this.pathOf(module), this.rewrite(module));
  }

  /** The file that Node loads for a module. */
  pathOf(module: Module): string {
    return this.moved.get(module) ? join(this.folder(), nameOf(module)) : module.path;
  }

  private isRedirected({ kind, resolution, module }: Edge): boolean {
    if (kind === 'require' || resolution?.type !== 'file') return false;
    return !resolution.native || (module !== undefined && this.moved.get(module) === true);
  }

  private rewrite({ compiled, edges, path }: Module): string {
    const code = compiled?.code ?? '';
    const edits = edges.flatMap((edge) => this.editsFor(edge)).sort((a, b) => a.start - b.start);
    let text = '';
    let position = 0;
    for (const { start, end, replacement } of edits) {
      if (start < position) continue;
      const lineBreaks = code.slice(start, end).replace(/[^\n]/g, '');
      text += code.slice(position, start) + replacement.padEnd(lineBreaks ? 0 : end - start) + lineBreaks;
      position = end;
    }
    const footer = [
      text.includes(META_CALL) && metaSource(path),
      text.includes(INTEROP) && INTEROP_SOURCE,
      `//# sourceMappingURL=${pathToFileURL(compiled?.mapPath ?? '').href}`,
    ];
    return `${text}${code.slice(position)}\n${footer.filter(Boolean).join('\n')}\n`;
  }

  private editsFor({
    kind,
    start,
    end,
    outerEnd,
    resolution,
    module,
  }: Edge): { start: number; end: number; replacement: string }[] {
    if (kind === 'meta') return [{ start, end, replacement: META_CALL }];
    if (kind === 'require' || resolution?.type !== 'file') return [];
    const isMoved = module !== undefined && this.moved.get(module) === true;
    const replacement = JSON.stringify(isMoved ? `./${nameOf(module)}` : pathToFileURL(resolution.path).href);
    // Compiled JSON is JavaScript, so its `with { type: 'json' }` has to go.
    const isJson = isMoved && module.path.endsWith('.json');
    const edits = [{ start, end: isJson ? outerEnd - (kind === 'dynamic' ? 1 : 0) : end, replacement }];
    if (kind === 'dynamic' && !isMoved)
      edits.push({ start: outerEnd, end: outerEnd, replacement: `.then(${INTEROP})` });
    return edits;
  }
}

function nameOf({ id, path }: Module): string {
  return `${id}-${basename(path)
    .replace(/[^\w.-]/g, '_')
    .slice(-80)}.mjs`;
}
