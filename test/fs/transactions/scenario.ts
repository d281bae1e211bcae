import fs from 'node:fs';
import { join } from 'node:path';

export const WINDOWS = process.platform === 'win32';

/** Every entry below a folder on the disk, with its mode and content, or its target. */
export function treeOf(folder, prefix = '') {
  const tree = {};
  for (const name of fs.readdirSync(folder).sort()) {
    const path = join(folder, name);
    const stats = fs.lstatSync(path);
    if (stats.isDirectory()) Object.assign(tree, { [prefix + name]: 'folder' }, treeOf(path, `${prefix}${name}/`));
    else if (stats.isSymbolicLink()) tree[prefix + name] = `-> ${fs.readlinkSync(path)}`;
    else tree[prefix + name] = `${(stats.mode & 0o7777).toString(8)} ${fs.readFileSync(path, 'latin1')}`;
  }
  return tree;
}

/** Modes that a umask would change, an empty file, and on POSIX a link and a dangling one. */
export function fill(folder) {
  fs.mkdirSync(join(folder, 'sub'), { recursive: true });
  for (const [name, content, mode] of FILES) {
    fs.writeFileSync(join(folder, name), content);
    fs.chmodSync(join(folder, name), mode);
  }
  if (WINDOWS) return folder;
  fs.symlinkSync('a', join(folder, 'link'));
  fs.symlinkSync('sub/later', join(folder, 'dangling'));
  return folder;
}

export const FILES = [
  ['a', 'first', 0o666],
  ['b', 'second', 0o600],
  ['sub/c', '', 0o755],
];

/** Turns `[type, path, content or target]` rows into operations below a folder. */
export function operationsIn(folder, rows) {
  return rows.map(([type, name, more]) => ({
    type,
    path: `${folder}/${name}`,
    ...(type === 'copy' || type === 'move' ? { targetPath: `${folder}/${more}` } : { content: more }),
  }));
}

/** The same file twice, a copy of what was just written, a move over a file, and both kinds of link. */
export const TANGLE = [
  ['write', 'a', 'one'],
  ['append', 'link', ' two'],
  ['copy', 'a', 'sub/copy'],
  ['move', 'b', 'sub/c'],
  ['write', 'dangling', 'through'],
  ['move', 'link', 'b'],
];

const PLAIN_CALLS = {
  write: (files, { path, content }) => files.writeFile(path, content),
  append: (files, { path, content }) => files.appendFile(path, content),
  delete: (files, { path }) => files.deleteFile(path),
  copy: (files, { path, targetPath }) => files.copyFile(path, targetPath),
  move: (files, { path, targetPath }) => files.moveFile(path, targetPath),
};

/** What a transaction must amount to when it succeeds. */
export async function runOneByOne(files, operations) {
  for (const operation of operations) await PLAIN_CALLS[operation.type](files, operation);
}

export async function commit(files, operations) {
  await files.executeTransaction(await files.prepareTransaction(operations));
}

export function failureOf(promise) {
  return promise.then(
    () => undefined,
    (error) => error,
  );
}

export function injected() {
  return Object.assign(new Error('EIO: injected'), { code: 'EIO' });
}
