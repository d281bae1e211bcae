import { SmartFs, SmartFsProviderDurable, SmartFsProviderMemory, SmartFsProviderNode } from '../../../ts/fs/index.js';
import { tap } from '../../../ts_tapbundle/index.js';
import { onScopeEnd } from '../../../ts_tapbundle/tap/index.js';
import { importPublished } from '../../published.js';
import { scratchFolder } from '../../storage/scratch-folder.js';

export const published = await importPublished('@push.rocks/smartfs');

const PROVIDERS = {
  node: () => new SmartFsProviderNode(),
  memory: () => new SmartFsProviderMemory(),
  durable: () => new SmartFsProviderDurable({ journalDirectory: scratchFolder() }),
  'published node': () => new published.SmartFsProviderNode(),
  'published memory': () => new published.SmartFsProviderMemory(),
};
export const OURS = ['node', 'memory', 'durable'];
export const ON_DISK = ['node', 'durable'];
export const ALL = Object.keys(PROVIDERS);

/** An empty folder on a provider. `fill` and `contents` describe trees as `{ 'a/file': 'text', 'empty/': '' }`. */
export async function workspace(name, Fs = SmartFs) {
  const provider = PROVIDERS[name]();
  const root = name.endsWith('memory') ? '/work' : scratchFolder();
  onScopeEnd(() => provider.shutdown?.());
  await provider.createDirectory(root, { recursive: true });
  const at = (path = '') => provider.joinPath(root, path);
  const fill = async (tree) => {
    for (const [path, text] of Object.entries(tree)) {
      await provider.createDirectory(at(path.replace(/[^/]*$/, '')), { recursive: true });
      if (!path.endsWith('/')) await provider.writeFile(at(path), text);
    }
  };
  const contents = async (folder = '') => {
    const entries = await provider.listDirectory(at(folder), { recursive: true });
    const tree = {};
    for (const entry of entries) {
      const path = entry.path.slice(at(folder).length + 1).replaceAll('\\', '/');
      if (entry.isSymbolicLink) tree[path] = '(link)';
      else if (entry.isFile) tree[path] = await provider.readFile(entry.path, { encoding: 'utf8' });
      else if (!entries.some((other) => other.path === provider.joinPath(entry.path, other.name)))
        tree[`${path}/`] = '';
    }
    return tree;
  };
  const fs: SmartFs = new Fs(provider);
  return {
    fs,
    provider,
    at,
    fill,
    contents,
    file: (path) => fs.file(at(path)),
    directory: (path) => fs.directory(at(path)),
  };
}

export function onProviders(
  names,
  title,
  body: (space: Awaited<ReturnType<typeof workspace>>, tools) => Promise<void>,
) {
  for (const name of names) tap.test(`${title} (${name})`, async (tools) => body(await workspace(name), tools));
}

/** The POSIX code of a rejection, which the published memory provider gives only in the message. */
export const codeOf = (call) =>
  call.then(
    () => 'no error',
    (error) => error.code ?? /^E[A-Z]+/.exec(error.message)?.[0] ?? error.message,
  );

export const IS_WINDOWS = process.platform === 'win32';
