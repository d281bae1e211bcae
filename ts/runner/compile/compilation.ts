import { mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Failure } from '../events.js';
import { kitDist } from '../kit.js';
import type { CommonJsModule, Program } from '../worker/job.js';
import { Linker } from './linker.js';
import { type Module, ModuleGraph } from './module-graph.js';
import { moduleNeedsTsx } from './needs-tsx.js';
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
  private temporary?: string;
  private entries = 0;

  constructor(private readonly options: CompilationOptions) {
    const folder = (): string => this.folder();
    this.graph = new ModuleGraph(options.project, options.cache, folder);
    this.linker = new Linker(folder, options.linkAll);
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
    if (
      this.options.alwaysTsx ||
      broken ||
      roots.some((root) => root.format !== format) ||
      modules.some(moduleNeedsTsx)
    ) {
      const commonJsFiles = roots.filter((root) => root.format === 'cjs').map((root) => root.path);
      return { loader: 'tsx', files, kitFiles, commonJsFiles };
    }
    this.linker.link(modules);
    const commonJs = Object.fromEntries(modules.flatMap(describeCommonJs));
    if (format === 'cjs') return { loader: 'cjs', files, kitFiles, commonJs };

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
    if (this.temporary) rmSync(this.temporary, { recursive: true, force: true });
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
  for (const { edges } of reached) {
    for (const { kind, module } of edges) if (module && kind !== 'dynamic') reached.add(module);
  }
  return [...reached];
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

function describeCommonJs({ path, format, compiled, edges }: Module): [string, CommonJsModule][] {
  const requires = edges.flatMap(({ kind, specifier, resolution }) =>
    kind === 'require' && resolution?.type === 'file' ? [[specifier, resolution.path]] : [],
  );
  const code = format === 'cjs' ? compiled?.code : undefined;
  if (format !== 'cjs' || (code === undefined && requires.length === 0)) return [];
  return [[path, { code, mapPath: compiled?.mapPath, requires: Object.fromEntries(requires) }]];
}
