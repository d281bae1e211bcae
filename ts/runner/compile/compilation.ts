import { mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Failure } from '../events.js';
import { kitDist } from '../kit.js';
import type { CommonJsModule, Program } from '../worker/job.js';
import { Linker } from './linker.js';
import { type Edge, type Module, ModuleGraph } from './module-graph.js';
import { hasNativeImport, moduleNeedsTsx } from './needs-tsx.js';
import { PackageScanner } from './package-scanner.js';
import type { Project } from './project.js';
import type { TransformCache } from './transform-cache.js';

export interface CompilationOptions {
  project: Project;
  cache: TransformCache;
  /** Run every file under tsx. */
  alwaysTsx?: boolean;
  /** Link plain JavaScript too, so that a process can load it again for each file. */
  linkAll?: boolean;
}

/** What a test file depends on. */
export interface Dependencies {
  /** The project's files that it reaches, itself included, and those whose appearance would mend a missing import. */
  files: Set<string>;
  /** False when it computes what it imports, so that it may depend on any file. */
  complete: boolean;
}

/** Compiles test files ahead for Node. It reads each source once, so it serves one run. */
export class Compilation {
  private readonly graph: ModuleGraph;
  private readonly linker: Linker;
  private readonly packages: PackageScanner;
  private temporary?: string;
  private entries = 0;

  constructor(private readonly options: CompilationOptions) {
    const folder = (): string => this.folder();
    this.graph = new ModuleGraph(options.project, options.cache, folder);
    this.linker = new Linker(folder, options.linkAll);
    this.packages = new PackageScanner(options.project);
  }

  /** Prepares files that run in this order in one process. */
  async compile(paths: string[]): Promise<Program | { loader: 'none'; failures: Failure[] }> {
    const roots = this.rootsOf(paths);
    const modules = await this.graph.reach(roots);
    const broken = modules.some((module) => module.failures.length > 0);
    const failures = broken ? eagerlyLoaded(roots).flatMap((module) => module.failures) : [];
    if (failures.length > 0) return { loader: 'none', failures };

    const files = roots.map((root) => root.path);
    const kitFiles = requiredKitFiles(modules);
    const format = roots[0].format;
    const { alwaysTsx, linkAll, project } = this.options;
    const commonJsFiles = roots.filter((root) => root.format === 'cjs').map((root) => root.path);
    const underTsx: Program = { loader: 'tsx', files, kitFiles, commonJsFiles };
    if (alwaysTsx || broken || roots.some((root) => root.format !== format)) return underTsx;
    // The conformance suite is plain JavaScript of ours, and asks for tsx when it has a user's module to load.
    const checked = modules.filter(({ path }) => !path.startsWith(kitDist + sep));
    if (checked.some((module) => moduleNeedsTsx(module, project))) return underTsx;
    // What Node loads by itself cannot be loaded again for the next file.
    if (linkAll && checked.some(hasNativeImport)) return underTsx;
    this.linker.link(modules);
    if (this.packages.mayImportProject(checked, (module) => this.isCompiled(module))) return underTsx;

    const commonJs = this.describeCommonJs(modules);
    if (format === 'cjs') {
      const linkedFolder = modules.some((module) => module.format === 'esm') ? this.folder() : undefined;
      return { loader: 'cjs', files, kitFiles, commonJs, linkedFolder };
    }

    const linked = roots.map((root) => this.linker.pathOf(root));
    const entry = this.writeEntry(linked);
    const topLevelAwait = roots.length > 1 || modules.some((module) => module.compiled?.topLevelAwait);
    return { loader: 'esm', files: linked, entry, topLevelAwait, commonJs, linkedFolder: this.folder() };
  }

  async dependenciesOf(paths: string[]): Promise<Dependencies> {
    const dependencies: Dependencies = { files: new Set(paths), complete: true };
    for (const module of await this.graph.reach(this.rootsOf(paths))) {
      dependencies.files.add(module.path);
      for (const { kind, resolution } of module.edges) {
        if (resolution?.type === 'missing') for (const path of resolution.tried) dependencies.files.add(path);
        if (kind !== 'meta' && (!resolution || resolution.type === 'unknown')) dependencies.complete = false;
      }
    }
    return dependencies;
  }

  close(): void {
    if (this.temporary) rmSync(this.temporary, { recursive: true, force: true, maxRetries: 3 });
  }

  /** Whether what runs for a module is not the file that a package would get from Node. */
  private isCompiled(module: Module): boolean {
    return module.format === 'esm' ? this.linker.pathOf(module) !== module.path : module.compiled?.code !== undefined;
  }

  /** Lists the CommonJS modules, and the ES modules that make themselves a require(). */
  private describeCommonJs(modules: Module[]): Record<string, CommonJsModule> {
    const described: Record<string, CommonJsModule> = {};
    for (const module of modules) {
      const { path, format, compiled, edges } = module;
      if (format === 'esm' && (path in described || !edges.some(({ kind }) => kind === 'require'))) continue;
      const requires = edges.flatMap(({ kind, specifier, resolution }) =>
        kind === 'require' && resolution?.type === 'file' ? [[specifier, resolution.path]] : [],
      );
      const code = format === 'cjs' ? this.linker.commonJsCode(module) : undefined;
      described[path] = { code, mapPath: compiled?.mapPath, requires: Object.fromEntries(requires) };
    }
    return described;
  }

  private rootsOf(paths: string[]): Module[] {
    return paths.map((path) => this.graph.moduleAt(realpathSync.native(path), 'import'));
  }

  private folder(): string {
    this.temporary ??= realpathSync.native(mkdtempSync(join(tmpdir(), 'tstest-')));
    return this.temporary;
  }

  /**
   * Node loads and links a whole graph before it evaluates any of it. The first module to be evaluated is one that
   * blocks until it is this file's turn, so loading overlaps with the file before, while no code of the user's runs early.
   */
  private writeEntry(files: string[]): string {
    const gate = join(this.folder(), 'gate.mjs');
    if (this.entries === 0) writeFileSync(gate, 'globalThis[Symbol.for("tstest-kit.gate")]();\n');
    const entry = join(this.folder(), `entry-${this.entries++}.mjs`);
    // An import that awaits does not hold back its siblings, so what follows `00init` is imported after it.
    const [first, ...rest] = files.map((file) => JSON.stringify(pathToFileURL(file).href));
    writeFileSync(
      entry,
      [`import "./gate.mjs";`, `import ${first};`, ...rest.map((url) => `await import(${url});`)].join('\n'),
    );
    return entry;
  }
}

/** The modules that load before any code runs, so that a fault in one fails the file whatever it does. */
function eagerlyLoaded(roots: Module[]): Module[] {
  const reached = new Set(roots);
  for (const importer of reached) {
    for (const edge of importer.edges) if (edge.module && isImportStatement(edge, importer)) reached.add(edge.module);
  }
  return [...reached];
}

/** A require() that the user wrote may never run, or be caught. One that esbuild wrote for an `import` always runs. */
function isImportStatement({ kind, start }: Edge, { compiled }: Module): boolean {
  if (kind !== 'require') return kind === 'static';
  const before = compiled?.code?.slice(Math.max(0, start - 200), start) ?? '';
  return /(?:\bvar import_[\w$]+ ?= ?(?:__toESM\()?|\b__reExport\([\w$]+, ?)$/.test(before);
}

function requiredKitFiles(modules: Module[]): string[] {
  const files = new Set<string>();
  for (const { edges } of modules) {
    for (const { kind, resolution } of edges) {
      if (kind === 'require' && resolution?.type === 'file' && resolution.path.startsWith(kitDist + sep))
        files.add(resolution.path);
    }
  }
  return [...files];
}
