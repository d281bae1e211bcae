import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join, relative, resolve, sep } from 'node:path';
import { usageError } from '../cli-error.js';
import type { Context } from '../context.js';
import { exclusion } from './exclusion.js';
import { parsePlace } from './parse-place.js';
import { type SyncOptions, WIDTH } from './sync-options.js';

export async function runSync(context: Context, from: string, to: string, options: SyncOptions): Promise<void> {
  const [source, target] = [parsePlace(from), parsePlace(to)];
  if (!('folder' in source) || 'folder' in target || target.url || target.profile || options.twoWay || options.delete) {
    throw usageError('Only an upward sync to the store in use is supported', 'Run "s3cli sync FOLDER :PREFIX"');
  }
  const { signal, cwd } = context.io;
  const root = resolve(cwd, source.folder);
  const excluded = exclusion(options.exclude ?? []);
  const store = await context.store();
  const etags = new Map<string, string>();
  for await (const { key, etag } of store.iterate({ prefix: target.prefix, signal })) etags.set(key, etag);
  const paths = readdirSync(root, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(root, join(entry.parentPath, entry.name)).split(sep).join('/'))
    .filter((path) => !excluded(path) && !path.startsWith('.s3cli/'));
  const queue = paths.values();
  let sent = 0;
  const worker = async (): Promise<void> => {
    for (const path of queue) {
      const bytes = readFileSync(join(root, path));
      if (etags.get(target.prefix + path) === createHash('md5').update(bytes).digest('hex')) continue;
      if (!options.dryRun) await store.put(target.prefix + path, bytes, { signal });
      sent++;
    }
  };
  await Promise.all(Array.from({ length: WIDTH }, worker));
  context.output.done(`${sent} ${options.dryRun ? 'to upload' : 'uploaded'}`);
}
