import type { Edge, Module } from './module-graph.js';

const THREADS = /^(?:node:)?(?:worker_threads|cluster)$/;
const LOADER_OPTIONS = /(?:^|\s)(?:--import|--loader|--experimental-loader|--conditions|-C|--preserve-symlinks)\b/;

function edgeNeedsTsx(edge: Edge, importer: Module): boolean {
  const { kind, specifier, resolution, module } = edge;
  if (specifier && THREADS.test(specifier)) return true;
  // Only `import.meta.url`, `.dirname` and `.filename` can be filled in ahead.
  if (kind === 'meta') return importer.compiled?.code?.startsWith('.resolve', edge.end) ?? false;
  // The worker loads tsx's CommonJS hooks by itself when a require() needs them.
  if (kind === 'require') return module !== undefined && module.failures.length > 0;
  if (!resolution || resolution.type === 'unknown') return true;
  if (resolution.type === 'missing') return kind === 'dynamic';
  if (resolution.type === 'builtin') return false;
  // CommonJS runs from its own path, so its import() calls cannot be redirected.
  if (importer.format === 'cjs') return module !== undefined || !resolution.native;
  // Node would have to guess the named exports of compiled CommonJS.
  return module?.format === 'cjs' && (module.compiled?.code !== undefined || !module.isJavaScript);
}

/** Whether a module does something that code compiled ahead cannot be trusted to do as it would under tsx. */
export function moduleNeedsTsx(module: Module): boolean {
  return module.edges.some((edge) => edgeNeedsTsx(edge, module));
}

/** Whether Node's own resolution has been changed for the whole run, which compiling ahead would not see. */
export function environmentNeedsTsx(env: NodeJS.ProcessEnv): boolean {
  return 'pnp' in process.versions || LOADER_OPTIONS.test(env.NODE_OPTIONS ?? '');
}
