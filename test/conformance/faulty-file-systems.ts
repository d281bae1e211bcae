import { posix } from 'node:path';
import type { ISmartFsProvider } from '../../ts/fs/index.js';

type FileFault = (sound: ISmartFsProvider) => Partial<ISmartFsProvider>;

const turn = () => new Promise(setImmediate);
const bytesOf = (sound, path) => sound.readFile(path).catch(() => Buffer.alloc(0));

/** Overrides some of a method's options, which are its argument at `index`. */
const changes =
  (method, index, change): FileFault =>
  (sound) => ({
    [method]: (...args) => sound[method](...Object.assign(args, { [index]: { ...args[index], ...change } })),
  });

const rewritesListing =
  (rewrite): FileFault =>
  (sound) => ({
    listDirectory: async (path, options) => rewrite(await sound.listDirectory(path, options), options),
  });

const recodes =
  (method, from, to): FileFault =>
  (sound) => ({
    [method]: (...args) =>
      sound[method](...args).catch((error) => {
        if (error.code !== from) throw error;
        if (to) throw Object.assign(new Error(`${to}: refused`), { code: to });
      }),
  });

export function withFileFault(fault, sound) {
  const replaced = fault(sound);
  return new Proxy(sound, {
    get: (target, name) =>
      replaced[name] ?? (typeof target[name] === 'function' ? target[name].bind(target) : target[name]),
  });
}

/** One realistic bug of a memory file system: what it does, the case that must catch it, and the bug itself. */
export const FILE_FAULTS: [bug: string, caseId: string, fault: FileFault][] = [
  [
    'only pretends to make a folder',
    'empty-folder',
    (sound) => ({
      createDirectory: async (path, options) =>
        options?.recursive === false && path.includes('/cases/') ? undefined : sound.createDirectory(path, options),
    }),
  ],
  [
    'makes one level unless told otherwise',
    'create-nested',
    (sound) => ({
      createDirectory: (path, options) => sound.createDirectory(path, { recursive: false, ...options }),
    }),
  ],
  [
    'loses a folder with its last file',
    'folder-stays',
    (sound) => ({
      async deleteFile(path) {
        await sound.deleteFile(path);
        await sound.deleteDirectory(posix.dirname(path), { recursive: false }).catch(() => {});
      },
    }),
  ],
  [
    'drops a write below a missing folder',
    'missing-parent',
    (sound) => ({
      writeFile: async (path, ...rest) =>
        (await sound.directoryExists(posix.dirname(path))) ? sound.writeFile(path, ...rest) : undefined,
    }),
  ],
  [
    'deletes by prefix',
    'delete-folder',
    (sound) => ({
      async deleteDirectory(path) {
        for (const entry of await sound.listDirectory(posix.dirname(path))) {
          if (entry.isDirectory && entry.path.startsWith(path)) await sound.deleteDirectory(entry.path);
        }
      },
    }),
  ],
  ['always deletes recursively', 'delete-only-empty', changes('deleteDirectory', 1, { recursive: true })],
  ['lists names as paths', 'list', rewritesListing((entries) => entries.map((each) => ({ ...each, path: each.name })))],
  [
    'leaves folders out of a recursive listing',
    'list-recursive',
    rewritesListing((entries, options) => entries.filter((each) => each.isFile || !options?.recursive)),
  ],
  ['ignores a filter', 'list-filter', changes('listDirectory', 1, { filter: undefined })],
  ['lists no stats', 'stats', changes('listDirectory', 1, { includeStats: false })],
  [
    'takes a file for a folder',
    'exists',
    (sound) => ({
      directoryExists: async (path) => (path.endsWith('/file') ? sound.fileExists(path) : sound.directoryExists(path)),
    }),
  ],
  ['appends text whatever the encoding', 'encodings', changes('appendFile', 2, { encoding: 'utf8' })],
  [
    'appends through a string',
    'append',
    (sound) => ({ appendFile: (path, content) => sound.appendFile(path, String(content)) }),
  ],
  [
    'appends by reading and writing back',
    'append-race',
    (sound) => ({
      appendFile: async (path, content) =>
        sound.writeFile(path, Buffer.concat([await bytesOf(sound, path), Buffer.from(content)])),
    }),
  ],
  [
    'copies onto the end of the target',
    'copy',
    (sound) => ({ copyFile: async (from, to) => sound.appendFile(to, await sound.readFile(from)) }),
  ],
  [
    'moves by a copy and a delete',
    'move',
    (sound) => ({
      moveFile: (from, to) => sound.copyFile(from, to).then(() => sound.deleteFile(from)),
    }),
  ],
  ['always overwrites in a move', 'no-overwrite', changes('moveFile', 2, { overwrite: true })],
  ["ignores a folder's mode", 'mode', changes('createDirectory', 1, { mode: undefined })],
  [
    'copies without the mode',
    'mode-kept',
    (sound) => ({ copyFile: async (from, to) => sound.writeFile(to, await sound.readFile(from)) }),
  ],
  [
    'writes in place when asked to be atomic',
    'atomic',
    (sound) => ({
      async writeFile(path, content) {
        await sound.writeFile(path, '');
        await turn();
        await sound.appendFile(path, content);
      },
    }),
  ],
  [
    'leaves its temporary file behind',
    'atomic',
    (sound) => ({
      async writeFile(path, content, options) {
        if (options?.atomic) await sound.writeFile(`${path}.tmp`, '');
        await sound.writeFile(path, content, options);
      },
    }),
  ],
  [
    'resets the mode in an atomic write',
    'atomic-mode',
    (sound) => ({
      writeFile: (path, content, options) =>
        sound.writeFile(path, content, options?.atomic ? { mode: 0o644 } : options),
    }),
  ],
  ['deletes a missing file without a word', 'enoent', recodes('deleteFile', 'ENOENT', undefined)],
  ['calls a folder a missing file', 'eisdir', recodes('readFile', 'EISDIR', 'ENOENT')],
  ['unlinks a folder', 'unlink-folder', (sound) => ({ deleteFile: (path) => sound.deleteDirectory(path) })],
  ['drops a write below a file', 'enotdir', recodes('writeFile', 'ENOTDIR', undefined)],
  ['makes a folder twice', 'eexist', recodes('createDirectory', 'EEXIST', undefined)],
  ['ignores the chunk size', 'read-stream', changes('createReadStream', 1, { chunkSize: 1 << 20 })],
  [
    'streams a missing file as an empty one',
    'read-stream-missing',
    (sound) => ({
      createReadStream: async (path) => new Blob([await bytesOf(sound, path)]).stream(),
    }),
  ],
  [
    'streams onto the end of the old content',
    'write-stream',
    (sound) => ({
      createWriteStream: async (path) =>
        new WritableStream({ write: (chunk) => sound.appendFile(path, Buffer.from(chunk)) }),
    }),
  ],
  [
    "swallows a stream's failure",
    'write-stream-refused',
    (sound) => ({
      createWriteStream: (path) => sound.createWriteStream(path).catch(() => new WritableStream()),
    }),
  ],
  [
    'reports no deletion',
    'watch',
    (sound) => ({
      watch: (path, callback, options) =>
        sound.watch(path, (event) => (event.type === 'delete' ? undefined : callback(event)), options),
    }),
  ],
  ['always watches recursively', 'watch-depth', changes('watch', 2, { recursive: true })],
  ["ignores a watcher's filter", 'watch-filter', changes('watch', 2, { filter: undefined })],
  [
    'cannot stop a watcher',
    'watch-stop',
    (sound) => ({ watch: (...args) => sound.watch(...args).then(() => ({ stop: async () => {} })) }),
  ],
  [
    'commits backwards',
    'commit',
    (sound) => ({ executeTransaction: (operations) => sound.executeTransaction(operations.toReversed()) }),
  ],
  [
    'undoes only the step that failed',
    'rollback-content',
    (sound) => ({
      async executeTransaction(operations) {
        for (const operation of operations) await sound.executeTransaction([operation]);
      },
      rollbackTransaction: async () => {},
    }),
  ],
  [
    'restores a missing file as an empty one',
    'rollback-absence',
    (sound) => ({
      async rollbackTransaction(operations) {
        await sound.rollbackTransaction(operations);
        for (const { type, path } of operations) if (type === 'write') await sound.appendFile(path, '');
      },
    }),
  ],
  [
    'restores content without its mode',
    'rollback-mode',
    (sound) => ({
      async rollbackTransaction(operations) {
        await sound.rollbackTransaction(operations);
        const [{ path, backup }] = operations;
        await sound.deleteFile(path);
        await sound.writeFile(path, backup.content);
      },
    }),
  ],
];
