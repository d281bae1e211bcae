import { readFileSync } from 'node:fs';
import Module, { createRequire, isBuiltin } from 'node:module';
import { sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type CommonJsModule, IMPORT_KEY } from './job.js';
import { isLinked } from './map-stacks.js';

interface CompilingModule extends NodeJS.Module {
  _compile(code: string, filename: string, format?: string): void;
}
type Extension = (module: CompilingModule, filename: string) => void;

/** The parts of Node's CommonJS loader that every require hook relies on. */
export const loader = Module as unknown as {
  _cache: Record<string, NodeJS.Module>;
  _extensions: Record<string, Extension>;
  _load(request: string, parent: null | undefined, isMain: boolean): unknown;
  _resolveFilename(request: string, parent: NodeJS.Module | null, isMain: boolean, options?: object): string;
};

const TYPESCRIPT = /\.(?:[cm]?ts|[jt]sx)$/;
const EXTENSIONS = ['.js', '.ts', '.tsx', '.jsx', '.mjs'];
// Taken now, because a test may replace them.
const defer = setImmediate;
const readText = readFileSync;

const compiled = new Map<string, CommonJsModule>();
const imports = new Map<string, Promise<unknown>>();
let installed = false;
let tsxExtension: Extension | undefined;
let tsxImports = false;

function isProjectFile(path: string): boolean {
  return !/[\\/]node_modules[\\/]/.test(path) && !path.startsWith(__dirname + sep) && !isLinked(path);
}

/** Loads tsx's own hooks for what was not seen ahead. Both key a module by its source path, so none loads twice. */
function loadTsx(): Extension {
  if (!tsxExtension) {
    const ours = EXTENSIONS.map((extension) => loader._extensions[extension]);
    createRequire(__filename)('tsx/cjs');
    tsxExtension = loader._extensions['.ts'];
    // Ours stay in front, because only the code that was compiled ahead knows where its import() calls lead.
    for (const [index, extension] of EXTENSIONS.entries()) loader._extensions[extension] = ours[index];
  }
  return tsxExtension;
}

/** Whether a file is the project's JavaScript, was not seen ahead, and may import what only tsx can find. */
function isUnseenModule(path: string): boolean {
  if (compiled.has(path) || !/\.[cm]?js$/.test(path) || !isProjectFile(path)) return false;
  return /\b(?:import|export)\b/.test(readText(path, 'utf8'));
}

function loadUnseen(module: CompilingModule, filename: string): void {
  const load = loadTsx();
  if (!tsxImports && /\bimport\s*\(/.test(readText(filename.split('?')[0], 'utf8'))) {
    tsxImports = true;
    createRequire(__filename)('tsx/esm');
  }
  load(module, filename);
}

function hookResolution(): void {
  const standard = loader._resolveFilename;
  loader._resolveFilename = (request, parent, isMain, options) => {
    const importer = parent?.filename ?? '';
    const requires = options ? undefined : compiled.get(importer)?.requires;
    if (requires && Object.hasOwn(requires, request)) return requires[request];
    if (tsxExtension || !importer || isBuiltin(request) || !isProjectFile(importer))
      return standard.call(Module, request, parent, isMain, options);
    let failure: unknown;
    try {
      const found = standard.call(Module, request, parent, isMain, options);
      // Beside the project's JavaScript there may be a source that tsx prefers.
      if (!TYPESCRIPT.test(importer) || !isProjectFile(found) || !/\.[cm]?js$/.test(found)) return found;
    } catch (error) {
      failure = error;
    }
    loadTsx();
    try {
      return loader._resolveFilename(request, parent, isMain, options);
    } catch (error) {
      // The frames of tsx would push the importer's line off the end of the stack.
      throw failure ?? error;
    }
  };
}

function hookExtensions(): void {
  const standard = loader._extensions['.js'];
  const load: Extension = (module, filename) => {
    const { code, mapPath = '' } = compiled.get(filename) ?? {};
    if (code !== undefined)
      module._compile(`${code}\n//# sourceMappingURL=${pathToFileURL(mapPath).href}`, filename, 'commonjs');
    else if (TYPESCRIPT.test(filename) || (tsxExtension && filename.includes('?')) || isUnseenModule(filename))
      loadUnseen(module, filename);
    else standard(module, filename);
  };
  // Node hands an extension it does not know, such as .cts, to the loader of .js. It guesses the enumerable ones.
  for (const extension of EXTENSIONS) {
    const descriptor = { value: load, writable: true, configurable: true, enumerable: extension !== '.mjs' };
    Object.defineProperty(loader._extensions, extension, descriptor);
  }
}

/** Does for compiled CommonJS what import() does under tsx: it loads the module later, and once, even when that fails. */
function importCommonJs(path: string): Promise<unknown> {
  const loading =
    imports.get(path) ?? new Promise((resolve) => defer(resolve)).then(() => loader._load(path, undefined, false));
  imports.set(path, loading);
  return loading.then();
}

/** Teaches require() the modules that were compiled ahead. They run under their source paths, so `__dirname` is right. */
export function hookCommonJs(modules: Record<string, CommonJsModule>): void {
  for (const [path, module] of Object.entries(modules)) compiled.set(path, module);
  imports.clear();
  if (installed) return;
  installed = true;
  Object.defineProperty(globalThis, Symbol.for(IMPORT_KEY), { value: importCommonJs });
  hookResolution();
  hookExtensions();
}
