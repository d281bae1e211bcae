import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseTsconfig } from 'get-tsconfig';
import { kitAliases } from '../kit.js';

type Imports = Record<string, string>;

export interface ImportMap {
  imports?: Imports;
  scopes?: Record<string, Imports>;
}

/** The reader of tsconfig files takes any JSON with comments, and keeps the keys that it does not know. */
const readJson = (path: string): ImportMap & { importMap?: string } => parseTsconfig(path) as ImportMap;

function findConfig(folder: string): string | undefined {
  const found = ['deno.json', 'deno.jsonc'].map((name) => join(folder, name)).find(existsSync);
  return found ?? (dirname(folder) === folder ? undefined : findConfig(dirname(folder)));
}

/** The project's own map, with absolute addresses, and with the subpaths that deno.json implies for a package. */
function readProjectMap(cwd: string): ImportMap {
  let path = findConfig(cwd);
  if (!path) return {};
  let map = readJson(path);
  if (map.importMap && !map.imports) {
    path = resolve(dirname(path), map.importMap);
    map = readJson(path);
  }
  const base = pathToFileURL(path);
  const place = (text: string): string => (/^\.{0,2}\//.test(text) ? new URL(text, base).href : text);
  const rebase = (imports: Imports = {}): Imports => {
    const rebased: Imports = {};
    for (const [name, target] of Object.entries(imports)) {
      if (/^(?:jsr|npm):.*[^/]$/.test(target)) rebased[`${name}/`] ??= `${target.replace(/:\/?/, ':/')}/`;
      rebased[place(name)] = place(target);
    }
    return rebased;
  };
  const scopes = Object.entries(map.scopes ?? {}).map(([scope, imports]) => [place(scope), rebase(imports)]);
  return { imports: rebase(map.imports), scopes: Object.fromEntries(scopes) };
}

/** Leads the kit's names that `file` cannot resolve to this copy. Deno takes one map only, so it holds the project's too. */
export function denoImportMap(file: string, cwd: string): ImportMap {
  const { imports = {}, scopes } = readProjectMap(cwd);
  const require = createRequire(file);
  for (const [name, path] of Object.entries(kitAliases)) {
    if (Object.keys(imports).some((key) => key === name || (key.endsWith('/') && name.startsWith(key)))) continue;
    try {
      imports[name] = pathToFileURL(require.resolve(name)).href;
    } catch {
      imports[name] = pathToFileURL(path).href;
    }
  }
  return { imports, scopes };
}
