import { StorageError } from '../../ts/storage/index.js';
import { changesOptions, changesResult, type FaultRow, MIB, mishandles, peek, refuse } from './faulty-wrappers.js';

/** Copies by reading and writing, and lets `change` spoil what is written. */
const copiesBy = (change) => (sound) => ({
  async copy(from, to, { replace }) {
    const { info, body } = await sound.get(from, {});
    const written = {
      body,
      attributes: replace ?? info,
      ...change({ info, body, replace, old: await peek(sound, to) }),
    };
    return sound.put(to, written.body, written.attributes);
  },
});

const sharedClient = { open: true };

const changesBatch = (change) => (sound) => ({
  deleteMany: (keys, options) => sound.deleteMany(change(keys), options),
});
const changesBuckets = (change) => (sound) => ({ buckets: { ...sound.buckets, ...change(sound.buckets) } });

/** Faults in copying, deleting, bucket administration and closing. */
export const CHANGE_FAULTS: FaultRow[] = [
  [
    'does not encode the source of a copy',
    'copy.special-keys',
    (sound) => ({ copy: (from, ...rest) => sound.copy(from.replaceAll('+', ' ').split('?')[0], ...rest) }),
  ],
  [
    'encodes the target of a copy twice',
    'copy.special-keys',
    (sound) => ({ copy: (from, to, options) => sound.copy(from, encodeURI(to), options) }),
  ],
  ['copies only the first 5 MiB', 'copy.large', copiesBy(({ body }) => ({ body: body.subarray(0, 5 * MIB) }))],
  [
    'loses metadata in a copy over 5 MiB',
    'copy.large-attributes',
    copiesBy(({ info }) => info.size > 5 * MIB && { attributes: {} }),
  ],
  [
    'loses the content encoding in a copy',
    'copy.keeps-encoding',
    copiesBy(({ info, replace }) => ({ attributes: replace ?? { ...info, contentEncoding: undefined } })),
  ],
  [
    'merges replace into the old attributes',
    'copy.replace',
    copiesBy(({ info, replace }) => ({ attributes: { ...info, ...replace } })),
  ],
  [
    'keeps the metadata of an overwritten target',
    'copy.keeps-metadata',
    copiesBy(
      ({ info, replace, old }) =>
        !replace && { attributes: { ...info, metadata: { ...old?.metadata, ...info.metadata } } },
    ),
  ],
  [
    'takes an empty replace for none',
    'copy.replace-with-nothing',
    changesOptions('copy', ({ replace }) => replace && Object.keys(replace).length === 0 && { replace: undefined }),
  ],
  [
    'applies replace to the source too',
    'copy.replace',
    (sound) =>
      changesResult('copy', async (_, from, to, options) => {
        if (options.replace && from !== to) await sound.copy(from, from, options);
      })(sound),
  ],
  [
    'removes the target before it looks for the source',
    'copy.missing-source',
    (sound) => ({
      async copy(from, to, options) {
        if (from !== to) await sound.delete(to, {});
        return sound.copy(from, to, options);
      },
    }),
  ],
  [
    'empties an object that is copied onto itself',
    'copy.replace-in-place',
    (sound) => ({
      copy: (from, to, options) =>
        from === to ? sound.put(to, Buffer.alloc(0), options.replace) : sound.copy(from, to, options),
    }),
  ],
  [
    'does not overwrite in a copy',
    'copy.overwrite',
    (sound) => ({
      copy: async (from, to, options) =>
        (from !== to && (await peek(sound, from)) && (await peek(sound, to))) || sound.copy(from, to, options),
    }),
  ],
  [
    'swallows a missing source',
    'copy.missing-source',
    mishandles('copy', 'NotFound', (_, __, key) => ({ key, size: 0, etag: '0' })),
  ],
  [
    'copies by hard link',
    'copy.independent',
    (sound) => {
      const links = new Map();
      return {
        ...changesResult('copy', (_, from, to) => void (from !== to && links.set(from, to)))(sound),
        ...changesResult(
          'put',
          async ({ key }) => void (links.has(key) && (await sound.copy(key, links.get(key), {}))),
        )(sound),
      };
    },
  ],
  [
    'returns the etag of the source from a copy',
    'copy.bytes',
    (sound) => changesResult('copy', async (_, from) => ({ etag: (await peek(sound, from)).etag }))(sound),
  ],
  [
    'fails to delete a missing key',
    'delete.missing',
    (sound) => ({ delete: (key, options) => sound.head(key, {}).then(() => sound.delete(key, options)) }),
  ],
  [
    'deletes a folder with all that is in it',
    'delete.folder',
    (sound) => ({
      async delete(key, options) {
        const { objects } = await sound.list({ prefix: `${key}/`, limit: 1000 });
        await sound.deleteMany([key, ...objects.map((each) => each.key)], options);
      },
    }),
  ],
  [
    'deletes by glob',
    'delete.no-wildcards',
    (sound) => ({
      async delete(key, options) {
        const matches = key.endsWith('*') ? (await sound.list({ prefix: key.slice(0, -1), limit: 1000 })).objects : [];
        await sound.deleteMany([key, ...matches.map((each) => each.key)], options);
      },
    }),
  ],
  ['deletes only the first 100 keys of a batch', 'delete.many-over-1000', changesBatch((keys) => keys.slice(0, 100))],
  ['deletes only 999 keys of a full batch', 'delete.many-over-1000', changesBatch((keys) => keys.slice(0, 999))],
  [
    'trims the keys of a batch, as an XML parser may',
    'delete.many-outer-spaces',
    changesBatch((keys) => keys.map((key) => key.trim())),
  ],
  [
    'does not escape the keys of a batch',
    'delete.many-special-keys',
    changesBatch((keys) => keys.map((key) => key.replaceAll('&amp;', '&'))),
  ],
  [
    'stops a batch at a missing key',
    'delete.many-missing',
    (sound) => ({
      async deleteMany(keys) {
        for (const key of keys) {
          if (!(await peek(sound, key))) break;
          await sound.delete(key, {});
        }
        return [];
      },
    }),
  ],
  [
    'reports missing keys of a batch as failed',
    'delete.many-missing',
    (sound) => ({
      async deleteMany(keys, options) {
        const found = await Promise.all(keys.map((key) => peek(sound, key)));
        await sound.deleteMany(keys, options);
        return keys.filter((_, at) => !found[at]).map((key) => ({ key, error: new StorageError('NotFound', 'Gone.') }));
      },
    }),
  ],
  [
    'lists buckets newest first',
    'buckets.order',
    changesBuckets((buckets) => ({ list: async () => (await buckets.list()).reverse() })),
  ],
  [
    'caches the list of buckets',
    'buckets.listed',
    changesBuckets((buckets) => {
      let cached: unknown;
      return { list: () => (cached ??= buckets.list()) };
    }),
  ],
  [
    'swallows the removal of a missing bucket',
    'buckets.remove-missing',
    changesBuckets((buckets) => ({ remove: (name) => buckets.remove(name).catch(() => {}) })),
  ],
  [
    'does not remove a bucket',
    'buckets.listed',
    changesBuckets((buckets) => ({ remove: (name) => buckets.remove(name).then(() => buckets.create(name)) })),
  ],
  [
    'gives the wrong error for a taken bucket name',
    'buckets.taken',
    changesBuckets((buckets) => ({ create: (name) => buckets.create(name).catch(() => refuse('AccessDenied')) })),
  ],
  [
    'takes a missing bucket for a missing key',
    'buckets.missing',
    mishandles('head', 'NoSuchBucket', () => refuse('NotFound')),
  ],
  [
    'clears its objects on close',
    'close.keeps-objects',
    (sound) => ({
      async close() {
        const { objects } = await sound.list({ prefix: '', limit: 1000 });
        await sound.deleteMany(
          objects.map(({ key }) => key),
          {},
        );
      },
    }),
  ],
  [
    'closes a client that all its stores share',
    'close.spares-other-stores',
    (sound) => {
      sharedClient.open = true;
      return {
        put: (...args) => (sharedClient.open ? sound.put(...args) : refuse('Unavailable')),
        close: async () => void Object.assign(sharedClient, { open: false }),
      };
    },
  ],
  ['throws from close', 'close.ends-the-store', () => ({ close: () => refuse('Unavailable') })],
];

/** These wrap a provider that can presign. */
export const PRESIGN_FAULTS: FaultRow[] = [
  ['signs every URL for GET', 'write.presign', changesOptions('presign', () => ({ method: 'GET' }))],
  ['ignores expiresIn', 'presign.expires', changesOptions('presign', () => ({ expiresIn: 3600 }))],
  [
    'ignores the type of a presigned download',
    'presign.download-headers',
    changesOptions('presign', ({ method }) => method === 'GET' && { contentType: undefined }),
  ],
  [
    'ignores the disposition of a presigned download',
    'presign.download-headers',
    changesOptions('presign', () => ({ contentDisposition: undefined })),
  ],
  [
    'does not bind a presigned upload to its type',
    'presign.upload-type',
    changesOptions('presign', ({ method }) => method === 'PUT' && { contentType: undefined }),
  ],
  [
    'encodes a presigned key twice',
    'write.presign',
    (sound) => ({ presign: (key, options) => sound.presign(encodeURI(key), options) }),
  ],
  [
    'presigns only keys that exist',
    'presign.before-the-object',
    changesOptions('presign', ({ method }, key, sound) => method === 'GET' && sound.head(key, {}).then(() => ({}))),
  ],
];
