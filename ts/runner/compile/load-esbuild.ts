import { createRequire } from 'node:module';

let esbuild: typeof import('esbuild') | undefined;

/** Loads esbuild on first use. It is CommonJS, which require() loads in a fraction of the time of import(). */
export function loadEsbuild(): typeof import('esbuild') {
  esbuild ??= createRequire(import.meta.url)('esbuild') as typeof import('esbuild');
  return esbuild;
}
