import Module, { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import type { CommonJsModule } from './job.js';

interface CompilingModule extends NodeJS.Module {
  _compile(code: string, filename: string, format?: string): void;
}
type Extension = (module: CompilingModule, filename: string) => void;

/** The parts of Node's CommonJS loader that every require hook relies on. */
export const loader = Module as unknown as {
  _cache: Record<string, NodeJS.Module>;
  _extensions: Record<string, Extension>;
  _load(request: string, parent: null, isMain: boolean): unknown;
  _resolveFilename(request: string, parent: NodeJS.Module | null, isMain: boolean, options?: object): string;
};

const compiled = new Map<string, CommonJsModule>();
let installed = false;
let tsxLoaded = false;

/** Loads tsx's own hooks for what was not seen ahead. Both key a module by its source path, so none loads twice. */
function loadTsx(): boolean {
  if (tsxLoaded) return false;
  tsxLoaded = true;
  createRequire(__filename)('tsx/cjs');
  return true;
}

function hookResolution(): void {
  const standard = loader._resolveFilename;
  loader._resolveFilename = (request, parent, isMain, options) => {
    const requires = parent && !options ? compiled.get(parent.filename)?.requires : undefined;
    if (requires && Object.hasOwn(requires, request)) return requires[request];
    try {
      return standard.call(Module, request, parent, isMain, options);
    } catch (error) {
      if (!parent?.filename || /[\\/]node_modules[\\/]/.test(parent.filename) || !loadTsx()) throw error;
      try {
        return loader._resolveFilename(request, parent, isMain, options);
      } catch {
        throw error;
      }
    }
  };
}

function hookExtensions(): void {
  const standard = loader._extensions['.js'];
  const load: Extension = (module, filename) => {
    const { code, mapPath = '' } = compiled.get(filename) ?? {};
    if (code !== undefined)
      module._compile(`${code}\n//# sourceMappingURL=${pathToFileURL(mapPath).href}`, filename, 'commonjs');
    else if (/\.(?:[cm]?ts|[jt]sx)$/.test(filename) && loadTsx()) loader._extensions['.ts'](module, filename);
    else standard(module, filename);
  };
  // Node hands an extension it does not know, such as .cts, to the loader of .js.
  for (const extension of ['.js', '.ts', '.tsx', '.jsx']) loader._extensions[extension] = load;
}

/** Teaches require() the modules that were compiled ahead. They run under their source paths, so `__dirname` is right. */
export function hookCommonJs(modules: Record<string, CommonJsModule>): void {
  for (const [path, module] of Object.entries(modules)) compiled.set(path, module);
  if (installed) return;
  installed = true;
  hookResolution();
  hookExtensions();
}
