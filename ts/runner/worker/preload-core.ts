import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import Module, { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { Script } from 'node:vm';

const CORE = join(__dirname, 'tap-core.cjs');

/**
 * A cache file is the path and the source that it was made from, and then V8's data. V8 itself checks only the source's
 * length, and puts the path that it remembers into stacks.
 */
function readCache(path: string, origin: Buffer): Buffer | undefined {
  try {
    const bytes = readFileSync(path);
    return bytes.subarray(0, origin.length).equals(origin) ? bytes.subarray(origin.length) : undefined;
  } catch {
    return undefined;
  }
}

/**
 * Loads tapbundle while the worker waits for its file, from V8's compiled code where an earlier worker has left it.
 * Compiling it is the largest cost that every test file shares. The function returned saves the code, if it was missing;
 * called after some tests have run, it includes the functions that they used.
 */
export function preloadCore(cacheFolder: string): () => void {
  const cachePath = join(cacheFolder, `tap-core.${process.versions.v8}.${process.arch}.bin`);
  const source = readFileSync(CORE);
  const origin = Buffer.concat([Buffer.from(`${CORE}\0`), source]);
  const cachedData = readCache(cachePath, origin);
  const script = new Script(`(function (module, require, __filename) {${source}\n})`, { filename: CORE, cachedData });
  const load = createRequire(CORE);
  const module = Object.assign(new Module(CORE), { filename: CORE, loaded: true });
  script.runInThisContext()(module, load, CORE);
  load.cache[CORE] = module;

  if (cachedData && !script.cachedDataRejected) return () => {};
  // Taken now, because a test may replace them.
  const [makeFolder, write, rename] = [mkdirSync, writeFileSync, renameSync];
  return () => {
    try {
      makeFolder(dirname(cachePath), { recursive: true });
      write(`${cachePath}.${process.pid}`, Buffer.concat([origin, script.createCachedData()]));
      rename(`${cachePath}.${process.pid}`, cachePath);
    } catch {
      // A cache that cannot be written only costs time.
    }
  };
}
