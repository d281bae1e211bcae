import { readFileSync } from 'node:fs';
import { SourceMap } from 'node:module';
import { sep } from 'node:path';
import { decodeText, detectEncoding } from '../../text/index.js';
import type { Failure } from '../events.js';
import { kitDist } from '../kit.js';
import { isInNodeModules, type ModuleFormat, type Project } from './project.js';
import { type Resolution, Resolver, TYPESCRIPT } from './resolver.js';
import { CompileError, type Reference } from './transform.js';
import type { CachedModule, TransformCache } from './transform-cache.js';

export interface Edge extends Reference {
  resolution?: Resolution;
  /** Set when the import leads to the project's own code, rather than to a package. */
  module?: Module;
}

/** One of the project's own files. A file that is both imported and required can be two modules, as under tsx. */
export interface Module {
  readonly id: number;
  readonly path: string;
  readonly format: ModuleFormat;
  /** Settles once `compiled`, `edges` and `failures` are final. */
  loading?: Promise<void>;
  compiled?: CachedModule;
  /** Whether Node can read the file as it is. */
  isJavaScript: boolean;
  edges: Edge[];
  failures: Failure[];
  /** The answer of `moduleNeedsTsx`, once it was asked. */
  needsTsx?: boolean;
}

/** Compiles modules as they are reached, each once. It sees every file as it was when first read, so it serves one run. */
export class ModuleGraph {
  private readonly modules = new Map<string, Module>();
  private readonly resolver: Resolver;

  constructor(
    private readonly project: Project,
    private readonly cache: TransformCache,
    private readonly spareFolder: () => string,
  ) {
    this.resolver = new Resolver(project);
  }

  moduleAt(path: string, kind: 'import' | 'require'): Module {
    const format = kind === 'require' ? 'cjs' : path.endsWith('.json') ? 'esm' : this.project.formatOf(path);
    const key = `${format}:${path}`;
    let module = this.modules.get(key);
    if (!module) {
      module = { id: this.modules.size, path, format, isJavaScript: false, edges: [], failures: [] };
      this.modules.set(key, module);
    }
    return module;
  }

  /** Compiles everything that the roots can reach and returns it. */
  async reach(roots: Module[]): Promise<Module[]> {
    const reached = new Set(roots);
    for (let wave = roots; wave.length > 0; ) {
      await Promise.all(wave.map((module) => (module.loading ??= this.load(module))));
      const next: Module[] = [];
      for (const { edges } of wave) {
        for (const { module } of edges) {
          if (module && !reached.has(module)) {
            reached.add(module);
            next.push(module);
          }
        }
      }
      wave = next;
    }
    return [...reached];
  }

  private async load(module: Module): Promise<void> {
    const { path, format } = module;
    if (format === 'cjs' && path.endsWith('.json')) return;
    try {
      const bytes = readFileSync(path);
      module.isJavaScript = /\.[cm]?js$/.test(path) && detectEncoding(bytes) === 'utf-8';
      const input = { path, format, source: decodeText(bytes), compilerOptions: this.project.compilerOptionsFor(path) };
      module.compiled = await this.cache.load(input, this.spareFolder);
      module.edges = module.compiled.references.map((reference) => this.follow(reference, module));
    } catch (error) {
      module.failures.push(
        ...(error instanceof CompileError ? error.failures : [{ message: (error as Error).message }]),
      );
    }
  }

  private follow(reference: Reference, importer: Module): Edge {
    if (reference.specifier === undefined) return reference;
    const kind = reference.kind === 'require' ? 'require' : 'import';
    const resolution = this.resolver.resolve(reference.specifier, importer.path, kind);
    if (resolution.type === 'missing' && reference.kind === 'static') {
      importer.failures.push({
        name: 'Error',
        message: resolution.message,
        location: locate(importer, reference.start),
      });
    }
    const isOwn = resolution.type === 'file' && isOwnCode(resolution.path);
    return { ...reference, resolution, module: isOwn ? this.moduleAt(resolution.path, kind) : undefined };
  }
}

/** Packages' JavaScript is left to Node. JSON is compiled wherever it lies, because tsx gives it named exports. */
function isOwnCode(path: string): boolean {
  if (TYPESCRIPT.test(path) || path.endsWith('.json')) return true;
  return /\.[cm]?js$/.test(path) && !isInNodeModules(path) && !path.startsWith(kitDist + sep);
}

/** Finds the place in the source for an offset in a module's compiled code. */
function locate({ compiled, path }: Module, offset: number): Failure['location'] {
  if (!compiled?.code) return undefined;
  const lines = compiled.code.slice(0, offset).split('\n');
  const payload = {
    version: 3,
    file: '',
    sources: [path],
    sourcesContent: [],
    names: [],
    sourceRoot: '',
    mappings: compiled.mappings,
  };
  const entry = new SourceMap(payload).findEntry(lines.length - 1, lines[lines.length - 1].length);
  return 'originalLine' in entry
    ? { file: path, line: entry.originalLine + 1, column: entry.originalColumn + 1 }
    : undefined;
}
