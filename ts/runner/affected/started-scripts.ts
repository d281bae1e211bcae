import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { decodeText } from '../../text/index.js';

const SCRIPT_URL = /new URL\(\s*['"`]([^'"`$:\n]+\.[cm]?[jt]sx?)['"`]\s*,\s*import\.meta\.url/g;

/** The scripts that a module names as `new URL('./x.ts', import.meta.url)`, which is how workers and children start. */
export function startedScripts(path: string): string[] {
  if (!/\.[cm]?[jt]sx?$/.test(path) || !existsSync(path)) return [];
  return [...decodeText(readFileSync(path)).matchAll(SCRIPT_URL)].flatMap(([, specifier]) => {
    const named = fileURLToPath(new URL(specifier, pathToFileURL(path)));
    return [named, named.replace(/\.([cm]?)js(x?)$/, '.$1ts$2')];
  });
}
