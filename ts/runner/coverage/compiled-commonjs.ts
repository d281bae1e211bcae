import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { EncodedSourceMap } from '@jridgewell/trace-mapping';
import { CACHE_FOLDERS } from '../compile/cache-folder.js';

/**
 * Finds CommonJS that was compiled ahead in the cache. Node forgets a module's source map when the module is garbage,
 * as those of earlier files are in a shared process.
 */
export class CompiledCommonJs {
  private entries: string[] = [];

  constructor(private readonly cwd: string) {}

  /** The code and map of the script of this length that ran under `path`. */
  find(path: string, length: number): { code: string; map: EncodedSourceMap } | undefined {
    const found = this.search(path, length);
    if (found) return found;
    this.entries = CACHE_FOLDERS.map((folder) => join(this.cwd, folder))
      .filter((folder) => existsSync(folder))
      .flatMap((folder) => readdirSync(folder).map((name) => join(folder, name)))
      .filter((entry) => entry.endsWith('.cjs.map'));
    return this.search(path, length);
  }

  private search(path: string, length: number): ReturnType<CompiledCommonJs['find']> {
    const name = `${basename(path).slice(-80)}.`;
    for (const entry of this.entries) {
      if (!entry.includes(name)) continue;
      const map = JSON.parse(readFileSync(entry, 'utf8'));
      const code = `${map.x_module.code}\n//# sourceMappingURL=${pathToFileURL(entry).href}`;
      if (map.sources[0] === pathToFileURL(path).href && code.length === length) return { code, map };
    }
    return undefined;
  }
}
