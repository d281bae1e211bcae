import { writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { IMPORT_KEY } from '../worker/job.js';
import type { Edge, Module } from './module-graph.js';
import { importsAsRequired } from './needs-tsx.js';

interface Edit {
  start: number;
  end: number;
  replacement: string;
}

/** As long as `import.meta`, so that the source map stays true. */
const META_CALL = '__tsMeta$()';
const INTEROP = '__tsInterop$';
/** As long as `import`. */
const IMPORT = '__imp$';
const IMPORT_SOURCE = `function ${IMPORT}(path){return globalThis[Symbol.for("${IMPORT_KEY}")](path)}`;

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

  /** The code of a CommonJS module, with its import() calls resolved. Absent when Node loads the file as it is. */
  commonJsCode(module: Module): string | undefined {
    const code = module.compiled?.code;
    return code !== undefined && module.edges.some(({ kind }) => kind === 'dynamic') ? this.rewrite(module) : code;
  }

  private isRedirected({ kind, resolution, module }: Edge): boolean {
    if (kind === 'require' || resolution?.type !== 'file') return false;
    return !resolution.native || (module !== undefined && (this.moved.get(module) || importsAsRequired(module)));
  }

  private rewrite(module: Module): string {
    const { compiled, edges, path } = module;
    const code = compiled?.code ?? '';
    const edits = edges.flatMap((edge) => this.editsFor(edge, module)).sort((a, b) => a.start - b.start);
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
      text.includes(IMPORT) && IMPORT_SOURCE,
      `//# sourceMappingURL=${pathToFileURL(compiled?.mapPath ?? '').href}`,
    ];
    return `${text}${code.slice(position)}\n${footer.filter(Boolean).join('\n')}\n`;
  }

  private editsFor({ kind, start, end, outerEnd, resolution, module }: Edge, importer: Module): Edit[] {
    if (kind === 'meta') return [{ start, end, replacement: META_CALL }];
    if (kind === 'require' || resolution?.type !== 'file') return [];
    if (module && importsAsRequired(module)) {
      const keyword = importer.compiled?.code?.lastIndexOf('import', start) ?? 0;
      return [
        { start: keyword, end: keyword + IMPORT.length, replacement: IMPORT },
        { start, end, replacement: JSON.stringify(module.path) },
      ];
    }
    const isMoved = module !== undefined && this.moved.get(module) === true;
    const target =
      isMoved && importer.format === 'esm'
        ? `./${nameOf(module)}`
        : pathToFileURL(isMoved ? this.pathOf(module) : resolution.path).href;
    // Compiled JSON is JavaScript, so its `with { type: 'json' }` has to go.
    const isJson = isMoved && module.path.endsWith('.json');
    const last = isJson ? outerEnd - (kind === 'dynamic' ? 1 : 0) : end;
    const edits = [{ start, end: last, replacement: JSON.stringify(target) }];
    if (kind === 'dynamic') edits.push({ start: outerEnd, end: outerEnd, replacement: `.then(${INTEROP})` });
    return edits;
  }
}

function nameOf({ id, path }: Module): string {
  return `${id}-${basename(path)
    .replace(/[^\w.-]/g, '_')
    .slice(-80)}.mjs`;
}
