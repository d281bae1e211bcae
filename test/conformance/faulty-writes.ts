import { createHash } from 'node:crypto';
import { gunzipSync } from 'node:zlib';
import {
  changesBytes,
  changesOptions,
  changesResult,
  chunksOf,
  drain,
  type FaultRow,
  KIB,
  MIB,
  mapValues,
  mishandles,
  peek,
  refuse,
} from './faulty-wrappers.js';

/** Cuts a body into parts, as a multipart upload does, and lets `change` spoil the list. */
const inParts = (size, change) =>
  changesBytes((bytes) => {
    if (bytes.length < size) return bytes;
    const count = Math.ceil(bytes.length / size);
    const parts = Array.from({ length: count }, (_, at) => bytes.subarray(at * size, (at + 1) * size));
    return Buffer.concat(change(parts, bytes.length % size));
  });

/** The path for bodies over 5 MiB forgets these options. */
const multipartDrops = (dropped) => (sound) => ({
  async put(key, body, options) {
    const bytes = await drain(body);
    return sound.put(key, bytes, bytes.length > 5 * MIB ? { ...options, ...dropped } : options);
  },
});

const streamDrops = (dropped) => (sound) => ({
  put: (key, body, options) => sound.put(key, body, body instanceof Uint8Array ? options : { ...options, ...dropped }),
});

const changesMetadata = (change) =>
  changesOptions('put', ({ metadata }) => ({ metadata: mapValues(metadata, change) }));

const etagFrom = (digest) => (sound) => {
  const etagOf = async (key) => digest(await sound.get(key, {}));
  return {
    ...changesResult('put', async ({ key }) => ({ etag: await etagOf(key) }))(sound),
    ...changesResult('head', async ({ key }) => ({ etag: await etagOf(key) }))(sound),
  };
};

export const WRITE_FAULTS: FaultRow[] = [
  ['stores bytes as UTF-8 text', 'write.binary', changesBytes((bytes) => Buffer.from(bytes.toString()))],
  [
    'strips a byte order mark',
    'write.text',
    changesBytes((bytes) => bytes.subarray(bytes.indexOf('\ufeff') === 0 ? 3 : 0)),
  ],
  [
    'turns CRLF into LF',
    'write.text',
    changesBytes((bytes) =>
      bytes.includes(0) ? bytes : Buffer.from(bytes.toString('latin1').replaceAll('\r\n', '\n'), 'latin1'),
    ),
  ],
  [
    'drops a tail of zeros, as a sparse file may',
    'write.zeros',
    changesBytes((bytes) => (bytes.length > 4 * KIB ? bytes.subarray(0, bytes.findLastIndex(Boolean) + 1) : bytes)),
  ],
  [
    'parses and rewrites JSON',
    'write.content-not-parsed',
    changesBytes((bytes) => {
      try {
        return Buffer.from(JSON.stringify(JSON.parse(bytes.toString())));
      } catch {
        return bytes;
      }
    }),
  ],
  [
    'unpacks a body labelled gzip',
    'read.encoding-is-a-label',
    changesBytes((bytes, _, { contentEncoding }) =>
      contentEncoding === 'gzip' && bytes[0] === 0x1f ? gunzipSync(bytes) : bytes,
    ),
  ],
  [
    'stores the whole buffer behind a view',
    'write.view',
    (sound) => ({
      put: (key, body, options) =>
        sound.put(key, body.constructor === Uint8Array ? new Uint8Array(body.buffer) : body, options),
    }),
  ],
  [
    'stores the whole buffer behind a chunk',
    'write.chunk-views',
    (sound) => ({
      async put(key, body, options) {
        if (body instanceof Uint8Array) return sound.put(key, body, options);
        const chunks = [];
        for await (const chunk of body)
          chunks.push(Buffer.from(chunk.constructor === Uint8Array ? new Uint8Array(chunk.buffer) : chunk));
        return sound.put(key, Buffer.concat(chunks), options);
      },
    }),
  ],
  [
    'does not truncate on overwrite',
    'write.overwrite',
    (sound) => ({
      async put(key, body, options) {
        const bytes = await drain(body);
        const old = (await peek(sound, key)) ? (await sound.get(key, {})).body : Buffer.alloc(0);
        return sound.put(key, Buffer.concat([bytes, old.subarray(bytes.length)]), options);
      },
    }),
  ],
  [
    'skips a write of the same size',
    'write.overwrite-same-size',
    (sound) => ({
      async put(key, body, options) {
        const old = await peek(sound, key);
        return old && old.size === options.size && !options.ifMatch && !options.ifNoneMatch
          ? old
          : sound.put(key, body, options);
      },
    }),
  ],
  [
    'skips a write of the same bytes, and so its metadata',
    'stat.metadata-replaced',
    (sound) => ({
      async put(key, body, options) {
        const bytes = await drain(body);
        const old = await sound.get(key, {}).catch(() => undefined);
        return old && bytes.equals(old.body) && !options.ifMatch && !options.ifNoneMatch
          ? old.info
          : sound.put(key, bytes, options);
      },
    }),
  ],
  [
    'keeps the old object when the new one is empty',
    'write.overwrite',
    (sound) => ({
      put: async (key, body, options) =>
        (options.size === 0 && (await peek(sound, key))) || sound.put(key, body, options),
    }),
  ],
  [
    'creates nothing from an empty stream',
    'write.empty',
    (sound) => ({
      async put(key, body, options) {
        const result = await sound.put(key, body, options);
        if (result.size === 0 && !(body instanceof Uint8Array)) await sound.delete(key, {});
        return result;
      },
    }),
  ],
  [
    'reports the stated size, so 0 for a stream',
    'write.stream',
    changesResult('put', (_, __, ___, { size = 0 }) => ({ size })),
  ],
  [
    'stops reading a stream at the stated size',
    'write.wrong-size',
    (sound) => ({
      async put(key, body, options) {
        const chunks = [];
        for await (const chunk of chunksOf(body)) {
          chunks.push(Buffer.from(chunk));
          if (options.size !== undefined && chunks.reduce((sum, each) => sum + each.length, 0) >= options.size) break;
        }
        return sound.put(key, Buffer.concat(chunks), options);
      },
    }),
  ],
  [
    'loses the last byte of a body of exactly 64 KiB',
    'write.size-64-kib',
    changesBytes((bytes) => (bytes.length === 64 * KIB ? bytes.subarray(0, -1) : bytes)),
  ],
  [
    'cuts a stream at 1 MiB',
    'write.large-stream',
    changesBytes((bytes, isStream) => (isStream ? bytes.subarray(0, MIB) : bytes)),
  ],
  [
    'drops the short last part of an upload',
    'write.large-stream',
    inParts(5 * MIB, (parts, rest) => (rest ? parts.slice(0, -1) : parts)),
  ],
  [
    'drops the last part when it is exactly 5 MiB',
    'write.size-whole-parts',
    inParts(5 * MIB, (parts, rest) => (rest ? parts : parts.slice(0, -1))),
  ],
  [
    'sends the last block twice when it is exactly 1 MiB',
    'write.size-1-mib',
    inParts(MIB, (parts, rest) => (rest ? parts : [...parts, parts.at(-1)])),
  ],
  [
    'joins blocks in the order 1, 10, 2',
    'write.large-stream',
    inParts(256 * KIB, (parts) =>
      Object.keys(parts)
        .sort()
        .map((at) => parts[at]),
    ),
  ],
  ['loses metadata over 5 MiB', 'stat.attributes-large', multipartDrops({ metadata: undefined })],
  ['loses the content type over 5 MiB', 'stat.attributes-large', multipartDrops({ contentType: undefined })],
  [
    'ignores conditions over 5 MiB',
    'write.if-none-match-large',
    multipartDrops({ ifMatch: undefined, ifNoneMatch: undefined }),
  ],
  ['loses the metadata of a stream', 'write.stream-attributes', streamDrops({ metadata: undefined })],
  [
    'ignores conditions on a stream',
    'write.conditions-stream',
    streamDrops({ ifMatch: undefined, ifNoneMatch: undefined }),
  ],
  [
    'deletes the old object when a stream fails',
    'write.failed-stream-keeps-old',
    mishandles('put', 'SourceFailed', (sound, key) => sound.delete(key, {}).then(() => refuse('SourceFailed'))),
  ],
  [
    'leaves its temporary key when a stream fails',
    'write.failed-stream-new',
    mishandles('put', 'SourceFailed', (sound, key) =>
      sound.put(`${key}.part`, Buffer.from('x'), {}).then(() => refuse('SourceFailed')),
    ),
  ],
  [
    'keeps a key locked after a failed put',
    'write.after-failed-stream',
    (sound) => {
      const locked = new Set();
      return {
        put: (key, ...rest) =>
          locked.has(key)
            ? refuse('Unavailable')
            : sound.put(key, ...rest).catch((error) => {
                if (error.code === 'SourceFailed') locked.add(key);
                throw error;
              }),
      };
    },
  ],
  [
    'commits what it has when the signal fires',
    'write.abort',
    (sound) => ({
      async put(key, body, options) {
        const chunks = [];
        try {
          for await (const chunk of chunksOf(body)) chunks.push(Buffer.from(chunk));
        } catch (error) {
          if (options.signal?.aborted) await sound.put(key, Buffer.concat(chunks), {});
          throw error;
        }
        return sound.put(key, Buffer.concat(chunks), options);
      },
    }),
  ],
  [
    'undoes a finished put when its signal fires later',
    'cancel.after-the-call',
    (sound) => ({
      async put(key, body, options) {
        const result = await sound.put(key, body, options);
        options.signal?.addEventListener('abort', () => sound.delete(key, {}));
        return result;
      },
    }),
  ],
  [
    'leaves a listener on the signal',
    'cancel.no-listeners-left',
    changesOptions('head', ({ signal }) => signal?.addEventListener('abort', () => {})),
  ],
  [
    'writes the metadata before the body',
    'write.failed-stream-keeps-attributes',
    (sound) => ({
      async put(key, body, options) {
        const isPlainStream = !(body instanceof Uint8Array) && !options.ifMatch && !options.ifNoneMatch;
        if (isPlainStream && options.metadata && (await peek(sound, key)))
          await sound.copy(key, key, { replace: options });
        return sound.put(key, body, options);
      },
    }),
  ],
  ['ignores ifMatch on a put', 'write.if-match', changesOptions('put', () => ({ ifMatch: undefined }))],
  [
    'lets ifMatch create a missing key',
    'write.if-match-missing',
    changesOptions('put', async (_, key, sound) => !(await peek(sound, key)) && { ifMatch: undefined }),
  ],
  [
    'takes an empty object for a free key',
    'write.if-none-match-empty',
    changesOptions('put', async (_, key, sound) => (await peek(sound, key))?.size === 0 && { ifNoneMatch: undefined }),
  ],
  [
    'takes a deleted key for a taken one',
    'write.if-none-match-deleted',
    (sound) => {
      const deleted = new Set();
      return {
        delete: (key, options) => sound.delete(key, options).then(() => void deleted.add(key)),
        put: (key, body, options) =>
          options.ifNoneMatch && deleted.has(key) ? refuse('PreconditionFailed') : sound.put(key, body, options),
      };
    },
  ],
  [
    'checks ifMatch before a slow body and not after',
    'write.if-match-overtaken',
    (sound) => ({
      async put(key, body, options) {
        if (body instanceof Uint8Array || !options.ifMatch) return sound.put(key, body, options);
        if ((await peek(sound, key))?.etag !== options.ifMatch) return refuse('PreconditionFailed');
        return sound.put(key, body, { ...options, ifMatch: undefined });
      },
    }),
  ],
  [
    'stores the metadata of a refused put',
    'write.refused-keeps-info',
    mishandles('put', 'PreconditionFailed', async (sound, key, _, options) => {
      if (options.metadata) await sound.copy(key, key, { replace: options });
      return refuse('PreconditionFailed');
    }),
  ],
  [
    'makes its etag from the first 64 KiB',
    'stat.etag-last-byte',
    etagFrom(({ body }) =>
      createHash('md5')
        .update(body.subarray(0, 64 * KIB))
        .digest('hex'),
    ),
  ],
  [
    'makes its etag from the second and the size',
    'stat.etag-changes',
    etagFrom(({ info }) => `${Math.floor(info.lastModified / 1000)}-${info.size}`),
  ],
  ['trims metadata values', 'stat.metadata-any-text', changesMetadata((value) => value.trim())],
  [
    'stores metadata as Latin-1',
    'stat.metadata-any-text',
    changesMetadata((value) => Buffer.from(value, 'latin1').toString('latin1')),
  ],
  [
    'cuts metadata values at 255 characters',
    'stat.metadata-long-value',
    changesMetadata((value) => value.slice(0, 255)),
  ],
  [
    'percent-decodes metadata values',
    'stat.metadata-look-encoded',
    changesMetadata((value) => value.replace(/%([0-7][\dA-F])/g, decodeURIComponent)),
  ],
  [
    'reads metadata values as numbers',
    'stat.metadata-stays-text',
    changesMetadata((value) => (/^[\d.e]+$/.test(value) ? String(Number(value)) : value)),
  ],
  [
    'drops empty metadata values',
    'stat.metadata-any-text',
    changesOptions('put', ({ metadata = {} }) => ({
      metadata: Object.fromEntries(Object.entries(metadata).filter(([, value]) => value)),
    })),
  ],
  [
    'turns _ into - in metadata names',
    'stat.metadata-names',
    changesOptions('put', ({ metadata = {} }) => ({
      metadata: Object.fromEntries(Object.entries(metadata).map(([name, value]) => [name.replaceAll('_', '-'), value])),
    })),
  ],
  [
    'keeps metadata and its own fields in one record',
    'stat.metadata-own-fields',
    changesResult('head', ({ metadata, size, etag }) => ({
      size: Number(metadata.size ?? size),
      etag: metadata.etag ?? etag,
    })),
  ],
  [
    'leaves metadata behind after a delete',
    'delete.forgets-attributes',
    (sound) => {
      const sidecars = new Map();
      return {
        async delete(key, options) {
          sidecars.set(key, (await peek(sound, key))?.metadata);
          await sound.delete(key, options);
        },
        put: (key, body, options) =>
          sound.put(key, body, { ...options, metadata: options.metadata ?? sidecars.get(key) }),
      };
    },
  ],
  [
    'keeps the old content type on overwrite',
    'stat.content-type-cleared',
    changesOptions('put', async ({ contentType }, key, sound) => ({
      contentType: contentType ?? (await peek(sound, key))?.contentType,
    })),
  ],
  [
    'cuts the parameters off a content type',
    'stat.headers-exact',
    changesOptions('put', ({ contentType }) => ({ contentType: contentType?.split(';')[0] })),
  ],
  [
    'lowers the case of a content type',
    'stat.headers-exact',
    changesOptions('put', ({ contentType }) => ({ contentType: contentType?.toLowerCase() })),
  ],
  [
    'prefers the extension to the given type',
    'stat.headers-over-extension',
    changesOptions('put', (_, key) => key.endsWith('.html') && { contentType: 'text/html' }),
  ],
  [
    'stores content headers only beside a content type',
    'stat.headers-alone',
    changesOptions('put', ({ contentType }) => !contentType && { cacheControl: undefined, contentLanguage: undefined }),
  ],
];
