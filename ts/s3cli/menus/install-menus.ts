import { chmod, mkdir, readFile, rm, rmdir, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { dirname, join, posix, resolve } from 'node:path';
import { decodeText, printable } from '../../text/index.js';
import { CliError, codeOf, usageError } from '../cli-error.js';
import { unknownName } from '../config/index.js';
import type { Context } from '../context.js';
import { typedPath } from '../typed-path.js';
import { dolphin } from './dolphin.js';
import { explorer } from './explorer.js';
import { type FileManager, MARK } from './file-manager.js';
import { finder } from './finder.js';
import { gnome } from './gnome.js';
import { storeFlags } from './store-flags.js';

const MANAGERS = new Map<string, FileManager>(Object.entries({ gnome, dolphin, finder, explorer }));

export async function listMenus({ output, io }: Context): Promise<void> {
  const all = [...MANAGERS].map(([name, { title, tried, folder }]) => ({ name, title, folder: folder(io), tried }));
  await output.result(
    all,
    all.flatMap(({ name, title, tried }) => [`${name}: ${title}`, `  Tried: ${tried}`]),
    all.map(({ name }) => name),
  );
  output.note('Add the entries with "s3cli menu install NAME".');
}

export async function installMenus(context: Context, names: string[], dir?: string): Promise<void> {
  const { io, output } = context;
  const script = join(dirname(createRequire(import.meta.url).resolve('tstest-kit/package.json')), 's3cli.js');
  // A file manager's PATH is not the terminal's, so both are named in full.
  const start = [process.execPath, script, ...(await storeFlags(context))];
  const odd = start.find((word) => /\p{Cc}/u.test(word));
  if (odd) throw usageError('A menu entry cannot hold a control character', 'Use another path or name', { Text: odd });
  const plans = choose(context, names, dir).map(({ name, manager, folder }) => {
    const files = manager.files((action) => [...start, 'menu', 'run', action, '--']);
    return { name, manager, files: files.map((file) => ({ ...file, path: join(folder, file.path) })) };
  });
  const files = plans.flatMap((plan) => plan.files);
  for (const { path } of files) await isOurs(path);
  for (const { path, content, executable } of files) {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(path, content);
    if (executable) await chmod(path, 0o755);
  }
  const results = plans.map(({ name, manager: { title, tried, afterInstall }, files }) => ({
    name,
    title,
    files: files.map(({ path }) => path),
    next: afterInstall,
    tried,
  }));
  await output.result(
    results,
    results.flatMap(({ title, files, next, tried }) => [
      title,
      ...files.map((path) => `  Wrote: ${printable(path)}`),
      `  Next:  ${next}`,
      `  Tried: ${tried}`,
    ]),
    files.map(({ path }) => printable(path)),
  );
  const unseen = Object.keys(io.env).filter((name) => /^S3CLI_(?!CONFIG$|PROFILE$)/.test(name) && io.env[name]);
  if (unseen.length > 0) {
    output.warn(`A file manager may not see ${unseen.join(', ')}. Put what it needs in the config file.`);
  }
}

export async function removeMenus(context: Context, names: string[], dir?: string): Promise<void> {
  const results: { name: string; files: string[] }[] = [];
  for (const { name, manager, folder } of choose(context, names, dir)) {
    const own = manager.files(() => []).filter((file) => !file.outlivesRemoval);
    const removed = await context.each(own, async ({ path }) => {
      if (!(await isOurs(join(folder, path)))) return [];
      await rm(join(folder, path));
      // A folder that still holds something stays.
      for (let inner = posix.dirname(path); inner !== '.'; inner = posix.dirname(inner)) {
        await rmdir(join(folder, inner)).catch(() => undefined);
      }
      return [join(folder, path)];
    });
    results.push({ name, files: removed.flat() });
    if (manager.afterRemove) context.output.note(`${manager.afterRemove}, in ${folder}`);
  }
  const paths = results.flatMap(({ files }) => files.map((path) => printable(path)));
  await context.output.result(
    results,
    paths.map((path) => `Removed: ${path}`),
    paths,
  );
  if (paths.length === 0) context.output.note('There were no entries to remove.');
}

/** Without names, the file managers of this system. */
function choose(
  { io }: Context,
  names: string[],
  dir?: string,
): { name: string; manager: FileManager; folder: string }[] {
  const platform = ['darwin', 'win32'].includes(process.platform) ? process.platform : 'linux';
  const native = [...MANAGERS].filter(([, manager]) => manager.platform === platform).map(([name]) => name);
  return [...new Set(names.length > 0 ? names.map((name) => name.toLowerCase()) : native)].map((name) => {
    const manager = MANAGERS.get(name);
    if (!manager) throw unknownName('file manager', name, [...MANAGERS.keys()], {});
    return { name, manager, folder: dir ? resolve(io.cwd, typedPath(dir, io.home)) : manager.folder(io) };
  });
}

/** False where there is no file. Rejects where there is someone else's. */
async function isOurs(path: string): Promise<boolean> {
  const bytes = await readFile(path).catch((error: unknown) => {
    if (codeOf(error) !== 'ENOENT') throw error;
  });
  if (!bytes) return false;
  if (decodeText(bytes).includes(MARK)) return true;
  throw new CliError('FileExists', 'A file that s3cli did not write has the name of a menu entry', {
    details: { Path: path },
    help: 'It was left as it is; move it away if you do not need it',
  });
}
