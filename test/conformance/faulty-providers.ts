import { StorageError } from '../../ts/storage/index.js';
import { CHANGE_FAULTS } from './faulty-changes.js';
import { LIST_FAULTS } from './faulty-listings.js';
import { READ_FAULTS } from './faulty-reads.js';
import { chunksOf, type Fault, type FaultRow, rewritesKeys } from './faulty-wrappers.js';
import { WRITE_FAULTS } from './faulty-writes.js';

export { withFault } from './faulty-wrappers.js';

const rewritesPages =
  (rewrite): Fault =>
  (sound) => ({ list: async (options) => rewrite(await sound.list(options)) });

const sortsBy = (compare) => rewritesPages((page) => ({ ...page, objects: page.objects.toSorted(compare) }));

/** Every fault that wraps the memory provider. */
export const FAULTS: FaultRow[] = [
  ['loses every page but the first', 'list.over-1000', rewritesPages((page) => ({ ...page, cursor: undefined }))],
  ['sorts by locale', 'list.order', sortsBy((a, b) => a.key.localeCompare(b.key))],
  ['sorts by UTF-16 units', 'list.order-utf8', sortsBy((a, b) => (a.key < b.key ? -1 : 1))],
  [
    'hides dot files',
    'list.dot-files',
    rewritesPages((page) => ({ ...page, objects: page.objects.filter(({ key }) => !key.includes('/.')) })),
  ],
  ['ignores the limit', 'list.pages', (sound) => ({ list: (options) => sound.list({ ...options, limit: 1000 }) })],
  [
    'ignores the cursor',
    'list.pages',
    (sound) => ({ list: (options) => sound.list({ ...options, cursor: undefined }) }),
  ],
  [
    'pages by offset',
    'list.delete-between-pages',
    (sound) => ({
      async list({ cursor = '0', limit, ...options }) {
        const { objects } = await sound.list({ ...options, limit: 1000 });
        const end = Number(cursor) + limit;
        return {
          objects: objects.slice(Number(cursor), end),
          prefixes: [],
          cursor: end < objects.length ? `${end}` : undefined,
        };
      },
    }),
  ],
  ['folds letter case', 'keys.letter-case', rewritesKeys((key) => key.toLowerCase())],
  ['trims keys', 'keys.spaces', rewritesKeys((key) => key.trim())],
  ['normalises Unicode', 'keys.normalisation', rewritesKeys((key) => key.normalize())],
  ['collapses slashes', 'keys.empty-segments', rewritesKeys((key) => key.replaceAll('//', '/'))],
  [
    'serves a range one byte short',
    'read.range',
    (sound) => ({
      get: (key, { range }) => sound.get(key, { range: range?.end ? { ...range, end: range.end - 1 } : range }),
    }),
  ],
  [
    'hands out the buffer it caches',
    'read.buffer-ownership',
    (sound) => {
      const cache = new Map();
      return {
        get: async (key, options) => cache.get(key) ?? cache.set(key, await sound.get(key, options)).get(key),
      };
    },
  ],
  [
    'ignores ifNoneMatch',
    'write.if-none-match',
    (sound) => ({ put: (key, body, options) => sound.put(key, body, { ...options, ifNoneMatch: undefined }) }),
  ],
  [
    'checks a condition before it writes',
    'write.race-conditional',
    (sound) => ({
      async put(key, body, { ifNoneMatch, ...options }) {
        const taken = await sound.head(key, {}).catch(() => undefined);
        if (ifNoneMatch && taken) throw new StorageError('PreconditionFailed', 'Taken.');
        return sound.put(key, body, options);
      },
    }),
  ],
  [
    'writes in place',
    'write.invisible-until-done',
    (sound) => ({
      async put(key, body, options) {
        let written = Buffer.alloc(0);
        for await (const chunk of chunksOf(body)) {
          written = Buffer.concat([written, chunk]);
          await sound.put(key, written, options);
        }
        return sound.put(key, written, options);
      },
    }),
  ],
  [
    'keeps chunks without copying them',
    'write.chunk-reuse',
    (sound) => ({
      async put(key, body, options) {
        const chunks = [];
        for await (const chunk of chunksOf(body)) chunks.push(chunk);
        return sound.put(key, Buffer.concat(chunks), options);
      },
    }),
  ],
  [
    'swallows a failed write',
    'write.failed-stream-new',
    (sound) => ({ put: (key, ...rest) => sound.put(key, ...rest).catch(() => ({ key, size: 0, etag: '0' })) }),
  ],
  [
    'makes its etag from the size',
    'stat.etag-changes',
    (sound) => ({ head: (...args) => sound.head(...args).then((info) => ({ ...info, etag: `${info.size}` })) }),
  ],
  [
    'merges metadata',
    'stat.metadata-replaced',
    (sound) => ({
      async put(key, body, options) {
        const old = await sound.head(key, {}).catch(() => undefined);
        return sound.put(key, body, { ...options, metadata: { ...old?.metadata, ...options.metadata } });
      },
    }),
  ],
  [
    'deletes by prefix',
    'delete.only-that-key',
    (sound) => ({
      async delete(prefix) {
        for (const { key } of (await sound.list({ prefix, limit: 1000 })).objects) await sound.delete(key, {});
      },
    }),
  ],
  [
    'drops metadata in a copy',
    'copy.keeps-metadata',
    (sound) => ({
      copy: (from, to, options) => sound.copy(from, to, { replace: {}, ...(options.replace && options) }),
    }),
  ],
  ...WRITE_FAULTS,
  ...READ_FAULTS,
  ...LIST_FAULTS,
  ...CHANGE_FAULTS,
];
