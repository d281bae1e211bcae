import { posix } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { createPlugin } from './plugin-over-map.js';

/** Replaces some methods of a correct plugin. */
const fault = (bug, caughtBy, methods) => ({
  bug,
  caughtBy,
  create() {
    const good = createPlugin();
    return { ...good, ...methods(good) };
  },
});

const writes = (change) => (good) => ({ write: (b, path, content) => good.write(b, path, change(content, path)) });
const writesText = (change) => writes((content) => (typeof content === 'string' ? change(content) : content));
const writesBytes = (change) => writes((content) => (typeof content === 'string' ? content : change(content)));
const reads = (decode) => (good) => ({
  async read(b, path) {
    const bytes = await good.readBuffer(b, path);
    return bytes && decode(Buffer.from(bytes));
  },
});
const lists = (change) => (good) => ({ list: async (b, prefix) => change(await good.list(b, prefix), prefix) });
const matches = (test) => (good) => ({
  list: async (b, prefix = '') => (await good.list(b)).filter((path) => test(path, prefix)),
});
const paths = (change) => (good) => ({
  ...Object.fromEntries(
    ['write', 'read', 'readBuffer', 'delete', 'exists'].map((name) => [
      name,
      (b, path, content) => good[name](b, change(path), content),
    ]),
  ),
  move: (b, from, to) => good.move(b, change(from), change(to)),
});
const moves = (transfer) => (good) => ({
  async move(b, from, to) {
    if (from === to || !(await good.exists(b, from))) return;
    if ((await transfer(good, b, from, to)) !== 'keep') await good.delete(b, from);
  },
});
const late = (name) => (good) => ({ [name]: async (...args) => void setImmediate().then(() => good[name](...args)) });

/** Caches the answers of one method. Every change but `forgotten` clears the cache. */
const caches =
  (name, forgotten, copy = structuredClone) =>
  (good) => {
    const cache = new Map();
    const clearing = ['write', 'delete', 'move'].filter((change) => change !== forgotten);
    return {
      ...Object.fromEntries(
        clearing.map((change) => [change, (...args) => good[change](...args).then(() => cache.clear())]),
      ),
      async [name](b, path) {
        if (!cache.has(path)) cache.set(path, await good[name](b, path));
        return copy(cache.get(path));
      },
    };
  };
const shared = (value) => value;

/** Plugins with one bug each, and the case of the plugin group that must catch it. */
export const FAULTY_PLUGINS = [
  fault('gives undefined for a missing file', 'missing', (good) => ({
    read: async (b, path) => (await good.read(b, path)) ?? undefined,
  })),
  fault('gives no bytes for a missing file', 'missing', (good) => ({
    readBuffer: async (b, path) => (await good.readBuffer(b, path)) ?? new Uint8Array(),
  })),
  fault(
    'reads as Latin-1',
    'text',
    reads((bytes) => bytes.toString('latin1')),
  ),
  fault(
    'takes the length of a string for its size',
    'text',
    writesText((text) => Buffer.from(text).subarray(0, text.length)),
  ),
  fault(
    'reads an empty file as null',
    'empty',
    reads((bytes) => bytes.toString() || null),
  ),
  fault('takes an empty file for a missing one', 'empty', (good) => ({
    exists: async (b, path) => Boolean(await good.read(b, path)),
  })),
  fault(
    'turns CRLF into LF',
    'white-space',
    writesText((text) => text.replaceAll('\r\n', '\n')),
  ),
  fault(
    'trims what it reads',
    'white-space',
    reads((bytes) => bytes.toString().trimEnd()),
  ),
  fault(
    'ends text at a NUL',
    'nul',
    reads((bytes) => bytes.toString().split('\0')[0]),
  ),
  fault(
    'rewrites JSON',
    'data-like-text',
    writesText((text) => (text.startsWith('{') ? JSON.stringify(JSON.parse(text)) : text)),
  ),
  fault(
    'decodes each chunk by itself',
    'long-text',
    reads((bytes) => bytes.toString('utf8', 0, 65_536) + bytes.toString('utf8', 65_536)),
  ),
  fault(
    'encodes each chunk by itself',
    'long-text',
    writesText((text) => Buffer.concat([Buffer.from(text.slice(0, 16_384)), Buffer.from(text.slice(16_384))])),
  ),
  fault(
    'strips a BOM before storing',
    'bom',
    writesText((text) => text.replace(/^\ufeff/, '')),
  ),
  fault(
    'stores bytes as text',
    'binary',
    writesBytes((bytes) => Buffer.from(bytes).toString()),
  ),
  fault(
    'loses a last chunk of one byte',
    'sizes',
    writesBytes((bytes) => (bytes.length === 65_537 ? bytes.subarray(0, -1) : bytes)),
  ),
  fault('swallows the error for a large file', 'large', (good) => ({
    write: async (b, path, content) => (content.length > 5 * 2 ** 20 ? undefined : good.write(b, path, content)),
  })),
  fault(
    'stores the whole buffer behind a view',
    'views',
    writesBytes((bytes) => new Uint8Array(bytes.buffer)),
  ),
  fault(
    "takes the caller's buffer away",
    'buffer-in',
    writesBytes((bytes) => structuredClone(bytes, { transfer: [bytes.buffer] })),
  ),
  fault("copies with slice, which shares a Buffer's memory", 'buffer-in', (good) => {
    const kept = new Map();
    return {
      write: (b, path, content) => good.write(b, path, kept.set(path, content.slice()).get(path)),
      readBuffer: async (b, path) =>
        (await good.exists(b, path)) && kept.has(path) ? Buffer.from(kept.get(path)) : good.readBuffer(b, path),
    };
  }),
  fault('hands out its own buffer', 'buffer-out', caches('readBuffer', undefined, shared)),
  fault('reads into one scratch buffer', 'buffer-stable', (good) => {
    const scratch = new Uint8Array(4096);
    return {
      async readBuffer(b, path) {
        const bytes = await good.readBuffer(b, path);
        if (!bytes || bytes.length > scratch.length) return bytes;
        scratch.set(bytes);
        return scratch.subarray(0, bytes.length);
      },
    };
  }),
  fault('does not truncate on overwrite', 'overwrite', (good) => ({
    async write(b, path, content) {
      const [bytes, old] = [Buffer.from(content), (await good.readBuffer(b, path)) ?? new Uint8Array()];
      await good.write(b, path, Buffer.concat([bytes, old.subarray(bytes.length)]));
    },
  })),
  fault('skips a write of the same size', 'overwrite', (good) => ({
    async write(b, path, content) {
      if ((await good.readBuffer(b, path))?.length !== Buffer.byteLength(content)) await good.write(b, path, content);
    },
  })),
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
];
