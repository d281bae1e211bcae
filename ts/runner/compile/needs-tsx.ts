import type { Edge, Module } from './module-graph.js';
import type { Project } from './project.js';

const THREADS = /^(?:node:)?(?:worker_threads|cluster)$/;
const LOADER_OPTIONS = /(?:^|\s)(?:--import|--loader|--experimental-loader|--conditions|-C|--preserve-symlinks)\b/;
/** Code that asks a call site for its file, mocks a module, or hides an import() from compilers in a string. */
const SEES_LOADER = /\.getFileName\(\)|\bmock\.module\(|\b(?:Function|eval)\)?\([^()\n]*\bimport\(/;
const ADDS_HOOKS = /\bregister(?:Hooks)?\d*\)?\(/;
/** Every property of `import.meta` but `resolve` can be filled in ahead. */
const PLAIN_META = /^\??\.(?!resolve\b)/;
const NATIVE_MARK = /^import\(\s*\/\* tstest-native \*\//;

/** Whether the author of a computed import() vouches that Node can serve it as it is. */
function isNativeImport({ kind, specifier, start, outerEnd }: Edge, { compiled }: Module): boolean {
  if (kind !== 'dynamic' || specifier !== undefined || compiled?.code === undefined) return false;
  return NATIVE_MARK.test(compiled.code.slice(compiled.code.lastIndexOf('import(', start), outerEnd));
}

export function hasNativeImport(module: Module): boolean {
  return module.edges.some((edge) => isNativeImport(edge, module));
}

/** Whether import() of a module yields just what require() does: it is CommonJS that was compiled from `export`s. */
export function importsAsRequired({ format, compiled }: Module): boolean {
  return format === 'cjs' && /\bmodule\.exports ?= ?__toCommonJS\(/.test(compiled?.code ?? '');
}

function edgeNeedsTsx(edge: Edge, importer: Module, project: Project): boolean {
  const { kind, specifier = '', resolution, module } = edge;
  const code = importer.compiled?.code;
  if (THREADS.test(specifier)) return true;
  if (/^(?:node:)?module$/.test(specifier) && ADDS_HOOKS.test(code ?? '')) return true;
  if (kind === 'meta') return !PLAIN_META.test(code?.slice(edge.end, edge.end + 10) ?? '.');
  // The worker loads tsx's CommonJS hooks by itself when a require() needs them.
  if (kind === 'require') return module !== undefined && module.failures.length > 0;
  if (!resolution || resolution.type === 'unknown') return !isNativeImport(edge, importer);
  if (resolution.type === 'missing') return kind === 'dynamic';
  if (resolution.type === 'builtin') return false;
  // Plain CommonJS runs as it is written, so its import() calls cannot be redirected.
  if (code === undefined && (module !== undefined || !resolution.native)) return true;
  if (kind === 'dynamic' && module && importsAsRequired(module)) return false;
  // Plain JavaScript may stay as it is too, and tsx changes what import() makes of CommonJS.
  if (kind === 'dynamic' && importer.isJavaScript && project.formatOf(resolution.path) === 'cjs') return true;
  // Node would have to guess the named exports of compiled CommonJS.
  return module?.format === 'cjs' && (module.compiled?.code !== undefined || !module.isJavaScript);
}

/** Whether a module does something that code compiled ahead cannot be trusted to do as it would under tsx. */
export function moduleNeedsTsx(module: Module, project: Project): boolean {
  module.needsTsx ??=
    SEES_LOADER.test(module.compiled?.code ?? '') || module.edges.some((edge) => edgeNeedsTsx(edge, module, project));
  return module.needsTsx;
}

/** Whether Node's own resolution has been changed for the whole run, which compiling ahead would not see. */
export function environmentNeedsTsx(env: NodeJS.ProcessEnv): boolean {
  return 'pnp' in process.versions || LOADER_OPTIONS.test(env.NODE_OPTIONS ?? '');
}
