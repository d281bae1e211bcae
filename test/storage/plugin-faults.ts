import { posix } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { CONTENT_FAULTS } from './plugin-content-faults.js';
import { caches, fault, late, lists, matches, moves, paths, shared } from './plugin-fault-makers.js';

/** Plugins with one bug each, and the case of the plugin group that must catch it. */
export const FAULTY_PLUGINS = [
  ...CONTENT_FAULTS,
  fault('answers exists from a listing', 'exists-exact', (good) => ({
    exists: async (b, path) => (await good.list(b, path)).length > 0,
  })),
  fault('says that a folder exists', 'exists-exact', (good) => ({
    exists: async (b, path) => (await good.exists(b, path)) || (await good.list(b, `${path}/`)).length > 0,
  })),
  fault('deletes by prefix', 'delete-only', (good) => ({
    delete: async (b, path) => Promise.all((await good.list(b, path)).map((each) => good.delete(b, each))),
  })),
  fault('deletes a folder with its files', 'delete-folder', (good) => ({
    delete: async (b, path) =>
      Promise.all([path, ...(await good.list(b, `${path}/`))].map((each) => good.delete(b, each))),
  })),
  fault('deletes the last file in place of a missing one', 'delete-twice', (good) => ({
    async delete(b, path) {
      const all = await good.list(b);
      await good.delete(b, all.at(all.indexOf(path)));
    },
  })),
  fault(
    'keeps the source of a move',
    'move-text',
    moves(async (good, b, from, to) => good.write(b, to, await good.readBuffer(b, from)).then(() => 'keep')),
  ),
  fault(
    'moves through text',
    'move-binary',
    moves(async (good, b, from, to) => good.write(b, to, await good.read(b, from))),
  ),
  fault(
    'loses an empty file in a move',
    'move-empty',
    moves(async (good, b, from, to) => (await good.read(b, from)) && good.move(b, from, to)),
  ),
  fault(
    'does not move over a file',
    'move-over',
    moves(async (good, b, from, to) => (await good.exists(b, to)) || good.move(b, from, to)),
  ),
  fault('copies and then deletes, even onto itself', 'move-self', (good) => ({
    async move(b, from, to) {
      await good.write(b, to, await good.readBuffer(b, from));
      await good.delete(b, from);
    },
  })),
  fault('clears the target before it looks for the source', 'move-missing', (good) => ({
    async move(b, from, to) {
      if (from !== to) await good.delete(b, to);
      await good.move(b, from, to);
    },
  })),
  fault(
    'moves by prefix',
    'move-only',
    moves(async (good, b, from, to) => {
      for (const path of await good.list(b, from)) await good.move(b, path, to + path.slice(from.length));
    }),
  ),
  fault('resolves a write before it is stored', 'fresh-write', late('write')),
  fault('resolves a delete before it is done', 'fresh-delete', late('delete')),
  fault('resolves a move before it is done', 'fresh-move', late('move')),
  fault('remembers that a file was missing', 'fresh-write', caches('exists', 'write')),
  fault('caches text across an overwrite', 'fresh-overwrite', caches('read', 'write')),
  fault('caches bytes across a delete', 'fresh-delete', caches('readBuffer', 'delete')),
  fault('caches text across a move', 'fresh-move-over', caches('read', 'move')),
  fault('caches listings across a move', 'fresh-move', caches('list', 'move')),
  fault('gives nothing from checkAuth', 'check-auth', () => ({ checkAuth: async () => {} })),
  fault(
    'hides dot files',
    'list-deep',
    lists((all) => all.filter((path) => !path.includes('/.'))),
  ),
  fault(
    'lists folders',
    'list-deep',
    lists((all) => [...new Set(all.flatMap((path) => [path, `${posix.dirname(path)}/`]))]),
  ),
  fault(
    'lists paths relative to the prefix',
    'list-deep',
    lists((all, prefix = '') => all.map((path) => path.slice(prefix.length))),
  ),
  fault(
    'drops the slash of a prefix',
    'list-prefix',
    matches((path, prefix) => path.startsWith(prefix.replace(/\/$/, ''))),
  ),
  fault(
    'ignores case in a prefix',
    'list-exact',
    matches((path, prefix) => path.toLowerCase().startsWith(prefix.toLowerCase())),
  ),
  fault(
    'takes a prefix as a regular expression',
    'list-regex',
    matches((path, prefix) => new RegExp(`^${prefix}`).test(path)),
  ),
  fault(
    'takes * in a prefix as a wildcard',
    'list-glob',
    matches((path, prefix) => path.startsWith(prefix.split('*')[0])),
  ),
  fault(
    'takes _ in a prefix as LIKE does',
    'list-like',
    matches((path, prefix) => [...prefix].every((letter, at) => letter === '_' || letter === [...path][at])),
  ),
  fault(
    'ends the range of a prefix at ~',
    'list-unicode',
    matches((path, prefix) => path >= prefix && path < `${prefix}~`),
  ),
  fault('looks for the prefix "undefined"', 'list-all', (good) => ({
    list: (b, prefix) => good.list(b, String(prefix)),
  })),
  fault(
    'lists only the first page',
    'list-many',
    lists((all) => all.slice(0, 1000)),
  ),
  fault(
    'repeats the last entry of a page',
    'list-many',
    lists((all) => [...all.slice(0, 1000), ...all.slice(all.length > 1000 ? 999 : 1000)]),
  ),
  fault('adds to its index on every write', 'list-once', (good) => {
    const index = [];
    return {
      write: (b, path, content) => good.write(b, index[index.push(path) - 1], content),
      list: async (b, prefix) =>
        (await good.list(b, prefix)).flatMap((path) => [path, ...index.filter((each) => each === path).slice(1)]),
    };
  }),
  fault('hands out its cached listing', 'list-array', caches('list', undefined, shared)),
  fault(
    'folds letter case',
    'path-case',
    paths((path) => path.toLowerCase()),
  ),
  fault(
    'encodes paths with btoa',
    'path-unicode',
    paths((path) => atob(btoa(path))),
  ),
  fault(
    'normalises Unicode',
    'path-forms',
    paths((path) => path.normalize()),
  ),
  fault(
    'trims paths',
    'path-spaces',
    paths((path) => path.trim()),
  ),
  fault(
    'takes + for a space',
    'path-spaces',
    paths((path) => path.replaceAll('+', ' ')),
  ),
  fault('decodes percent signs', 'path-percent', paths(unescape)),
  fault(
    'writes a slash as two underscores',
    'path-slash',
    paths((path) => path.replaceAll('__', '/')),
  ),
  fault('does not encode the source of a move', 'path-symbols', (good) => ({
    move: (b, from, to) => good.move(b, from.split('#')[0], to),
  })),
  fault(
    'joins doubled slashes',
    'path-slashes',
    paths((path) => path.replace(/\/+/g, '/')),
  ),
  fault(
    'resolves dot segments',
    'path-dots',
    paths((path) => (path.includes('./') ? posix.normalize(path) : path)),
  ),
  fault(
    'cuts long paths',
    'path-long',
    paths((path) => path.slice(0, 255)),
  ),
  fault('keeps its files in a plain object', 'inherited', (good) => ({
    exists: async (b, path) => path in {} || good.exists(b, path),
  })),
  fault('rewrites its index from a stale copy', 'race-writes', (good) => ({
    async write(b, path, content) {
      const index = new Set(await good.list(b));
      await good.write(b, path, content);
      for (const each of await good.list(b)) if (each !== path && !index.has(each)) await good.delete(b, each);
    },
  })),
  fault('stages every write under one name', 'race-writes', (good) => ({
    write: (b, path, content) => good.write(b, '.tmp', content).then(() => good.move(b, '.tmp', path)),
  })),
  fault('appends chunks in place', 'race-one-path', (good) => ({
    async write(b, path, content) {
      const bytes = Buffer.from(content);
      await good.write(b, path, bytes.subarray(0, 65_536));
      if (bytes.length <= 65_536) return;
      await good.write(b, path, Buffer.concat([await good.readBuffer(b, path), bytes.subarray(65_536)]));
    },
  })),
  fault('gives one buffer to reads that overlap', 'race-reads', (good) => {
    const reading = new Map();
    const start = (b, path) =>
      reading
        .set(
          path,
          good.readBuffer(b, path).finally(() => reading.delete(path)),
        )
        .get(path);
    return { readBuffer: (b, path) => reading.get(path) ?? start(b, path) };
  }),
  fault('fills its cache with a read that a write overtook', 'race-stale', (good) => {
    const cache = new Map();
    const clearing = (name) => [name, (...args) => good[name](...args).then(() => cache.clear())];
    return {
      ...Object.fromEntries(['write', 'delete', 'move'].map(clearing)),
      async read(b, path) {
        const text = cache.get(path) ?? (await setImmediate(await good.read(b, path)));
        return cache.set(path, text).get(path);
      },
    };
  }),
  fault(
    'stages every move under one name',
    'race-changes',
    moves((good, b, from, to) => good.move(b, from, '.tmp').then(() => good.move(b, '.tmp', to))),
  ),
];
