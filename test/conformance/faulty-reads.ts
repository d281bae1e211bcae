import {
  caches,
  changesOptions,
  changesResult,
  type FaultRow,
  KIB,
  MIB,
  mishandles,
  peek,
  refuse,
  rewritesKeys,
} from './faulty-wrappers.js';

const changesRange = (change) => changesOptions('get', ({ range }) => ({ range: range && change(range) }));
const changesInfo = (change) => changesResult('get', (object) => ({ info: { ...object.info, ...change(object) } }));

async function* blocks(bytes, size) {
  for (let start = 0; start < bytes.length; start += size) yield bytes.slice(start, start + size);
}

export const READ_FAULTS: FaultRow[] = [
  [
    'takes a range end of 0 for none',
    'read.range-one-byte',
    changesRange((range) => (range.end === 0 ? { start: range.start } : range)),
  ],
  [
    'takes a suffix for the first bytes',
    'read.range-suffix',
    changesRange((range) => (range.suffix ? { start: 0, end: range.suffix - 1 } : range)),
  ],
  [
    'takes a range from 0 for no range',
    'read.range-open',
    changesRange((range) => (range.start === 0 && range.end === undefined ? undefined : range)),
  ],
  [
    'cuts range offsets to 32 bits',
    'read.range-beyond-32-bits',
    changesRange((range) => (range.suffix ? range : { start: range.start >>> 0, end: range.end && range.end >>> 0 })),
  ],
  [
    'ignores a range it cannot serve',
    'read.range-outside',
    mishandles('get', 'InvalidRange', (sound, key) => sound.get(key, {})),
  ],
  [
    'refuses a suffix longer than the object',
    'read.range-clamped',
    (sound) => ({
      get: async (key, options) =>
        options.range?.suffix > (await peek(sound, key))?.size ? refuse('InvalidRange') : sound.get(key, options),
    }),
  ],
  [
    'reports the size of the range as that of the object',
    'read.range',
    changesInfo(({ body }) => ({ size: body.length })),
  ],
  [
    'loses the metadata on a ranged read',
    'read.range-attributes',
    changesInfo(({ range }) => range && { metadata: {}, contentType: undefined }),
  ],
  [
    'reads a range within one 64 KiB block only',
    'read.range-large',
    changesResult(
      'get',
      ({ range, body }) => range && { body: body.slice().fill(0, 64 * KIB - (range.start % (64 * KIB))) },
    ),
  ],
  [
    'reads a range from the first 5 MiB part only',
    'read.range-across-parts',
    (sound) => ({
      async get(key, options) {
        const object = await sound.get(key, options);
        if (!(object.range?.start >= 5 * MIB)) return object;
        const start = object.range.start % (5 * MIB);
        return {
          ...object,
          body: (await sound.get(key, { range: { start, end: start + object.body.length - 1 } })).body,
        };
      },
    }),
  ],
  [
    'ignores conditions on a ranged read',
    'read.range-conditions',
    changesOptions('get', ({ range }) => range && { ifMatch: undefined, ifNoneMatch: undefined }),
  ],
  [
    'ignores conditions on head',
    'stat.conditions',
    changesOptions('head', () => ({ ifMatch: undefined, ifNoneMatch: undefined })),
  ],
  [
    'ignores ifNoneMatch beside ifMatch',
    'read.conditions-both',
    changesOptions('get', ({ ifMatch }) => ifMatch && { ifNoneMatch: undefined }),
  ],
  [
    'compares * as if it were an etag',
    'read.conditions-star',
    changesOptions('get', ({ ifMatch, ifNoneMatch }) => ({
      ifMatch: ifMatch?.replace('*', 'star'),
      ifNoneMatch: ifNoneMatch?.replace('*', 'star'),
    })),
  ],
  [
    'matches an etag by its start',
    'read.conditions-whole-etag',
    changesOptions(
      'get',
      async ({ ifMatch }, key, sound) =>
        ifMatch && (await peek(sound, key))?.etag.startsWith(ifMatch) && { ifMatch: undefined },
    ),
  ],
  [
    'checks ifMatch before it looks for the key',
    'read.conditions-missing',
    mishandles('get', 'NotFound', (_, __, { ifMatch }) => refuse(ifMatch ? 'PreconditionFailed' : 'NotFound')),
  ],
  [
    'takes an empty object for a missing one',
    'stat.exists',
    changesResult('head', ({ size }) => size === 0 && refuse('NotFound')),
  ],
  [
    'takes a folder for an object',
    'stat.missing',
    mishandles('head', 'NotFound', async (sound, key) => {
      const [child] = (await sound.list({ prefix: `${key}/`, limit: 1 })).objects;
      return child ? { ...child, key, size: 0, metadata: {} } : refuse('NotFound');
    }),
  ],
  [
    'reuses one buffer for the chunks of a download',
    'read.stream',
    changesResult('get', ({ body }) => ({
      body: (async function* () {
        const buffer = new Uint8Array(64 * KIB);
        for await (const block of blocks(body, buffer.length)) {
          buffer.set(block);
          yield buffer.subarray(0, block.length);
        }
      })(),
    })),
  ],
  [
    'ends a download after 1 MiB',
    'write.large-stream',
    changesResult('get', ({ body }) => ({ body: blocks(body.subarray(0, MIB), 64 * KIB) })),
  ],
  [
    'pads a download to a whole block',
    'write.large-stream',
    changesResult(
      'get',
      ({ body }) =>
        body.length > 64 * KIB && { body: Buffer.concat([body], Math.ceil(body.length / (4 * KIB)) * 4 * KIB) },
    ),
  ],
  [
    'opens the body only when it is read',
    'read.during-overwrite',
    (sound) =>
      changesResult('get', (_, key, options) => ({
        body: (async function* () {
          yield (await sound.get(key, options)).body;
        })(),
      }))(sound),
  ],
  [
    'frees a connection only when the body is read to its end',
    'read.abandoned-many',
    (sound) => {
      let busy = 0;
      return changesResult('get', ({ body }) => {
        if (body.length <= 64 * KIB) return {};
        if (busy >= 50) return refuse('Unavailable');
        busy++;
        return {
          body: (async function* () {
            yield* blocks(body, 64 * KIB);
            busy--;
          })(),
        };
      })(sound);
    },
  ],
  [
    'shares one position among the readers of a key',
    'read.parallel',
    (sound) => {
      const positions = new Map();
      return changesResult('get', ({ body }, key) => {
        if (body.length <= 64 * KIB) return {};
        positions.set(key, 0);
        return {
          body: (async function* () {
            while (positions.get(key) < body.length) {
              const start = positions.get(key);
              positions.set(key, start + 64 * KIB);
              yield body.slice(start, start + 64 * KIB);
            }
          })(),
        };
      })(sound);
    },
  ],
  [
    'hands out the metadata record it keeps',
    'stat.metadata-ownership',
    (sound) => {
      const records = new Map();
      return changesResult('head', ({ etag, metadata }) => ({
        metadata: records.get(etag) ?? records.set(etag, metadata).get(etag),
      }))(sound);
    },
  ],
  ['caches head across a put', 'fresh.overwrite', caches('head', 'put')],
  ['caches head across a copy', 'fresh.copy', caches('head', 'copy')],
  ['caches get across a delete', 'delete.gone', caches('get', 'delete')],
  ['caches get across a batch delete', 'fresh.delete-many', caches('get', 'deleteMany')],
  [
    'remembers that a key was missing',
    'fresh.create',
    (sound) => {
      const missing = new Set();
      return {
        head: (key, options) =>
          missing.has(key)
            ? refuse('NotFound')
            : sound.head(key, options).catch((error) => {
                if (error.code === 'NotFound') missing.add(key);
                throw error;
              }),
      };
    },
  ],
  ['quotes the etag on get', 'read.info', changesInfo(({ info }) => ({ etag: `"${info.etag}"` }))],
  [
    'gives the base name as the key on get',
    'read.info',
    changesInfo(({ info }) => ({ key: info.key.split('/').at(-1) })),
  ],
  [
    'takes seconds for milliseconds',
    'stat.last-modified',
    changesResult('head', ({ lastModified }) => ({ lastModified: new Date(lastModified / 1000) })),
  ],
  [
    'gives the time of the call as lastModified',
    'stat.last-modified-follows-writes',
    changesResult('head', () => ({ lastModified: new Date() })),
  ],
  [
    'keeps the time of the first write',
    'stat.last-modified-follows-writes',
    (sound) => {
      const born = new Map();
      return changesResult('head', ({ key, lastModified }) => ({
        lastModified: born.get(key) ?? born.set(key, lastModified).get(key),
      }))(sound);
    },
  ],
  ['turns + into a space', 'keys.plus', rewritesKeys((key) => key.replaceAll('+', ' '))],
  ['turns : into /', 'keys.colon', rewritesKeys((key) => key.replaceAll(':', '/'))],
  ['turns \\ into /', 'keys.backslash', rewritesKeys((key) => key.replaceAll('\\', '/'))],
  ['cuts a key at ?', 'keys.url-characters', rewritesKeys((key) => key.split('?')[0])],
  ['percent-decodes keys', 'keys.percent', rewritesKeys((key) => key.replace(/%([0-7][\dA-F])/g, decodeURIComponent))],
  ['cuts keys at 255 characters', 'keys.long-segment', rewritesKeys((key) => key.slice(0, 255))],
  ['drops a trailing slash', 'keys.trailing-slash', rewritesKeys((key) => key.replace(/\/$/, ''))],
  [
    'loses characters beyond U+FFFF',
    'keys.unicode',
    rewritesKeys((key) => key.replace(/[\u{10000}-\u{10ffff}]/gu, '?')),
  ],
  ['expands $& in a key', 'keys.replacement-patterns', rewritesKeys((key) => '{key}'.replace('{key}', key))],
  [
    'keeps its records under KEY.meta',
    'delete.spares-look-alikes',
    (sound) => ({
      delete: (key, options) => sound.delete(`${key}.meta`, options).then(() => sound.delete(key, options)),
    }),
  ],
  [
    'uploads through KEY.tmp',
    'keys.written-after-look-alikes',
    (sound) => ({
      put: (key, ...rest) => sound.put(key, ...rest).finally(() => sound.delete(`${key}.tmp`, {})),
    }),
  ],
  [
    'refuses plain keys with a space as InvalidKey, after storing them',
    'keys.spaces',
    changesResult('put', ({ key }) => key.includes(' ') && refuse('InvalidKey')),
  ],
];
