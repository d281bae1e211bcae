import { setTimeout as delay } from 'node:timers/promises';
import type { ContentHeaders } from '../../../ts/storage/index.js';
import { KIB, noise, numberedKeys } from '../bodies.js';
import { type Case, NotApplicable } from '../case.js';
import { holds, same, show } from '../checks.js';
import type { Sandbox } from '../sandbox.js';

function metadataCase(id: string, rule: string, metadata: Record<string, string>): Case {
  return {
    id,
    rule,
    needs: ['metadata'],
    async run(store) {
      const { etag } = await store.put('a', 'x', { metadata });
      const info = await store.head('a');
      same('the metadata', { ...info.metadata }, metadata);
      same("the object's own size and etag", [info.size, info.etag], [1, etag]);
    },
  };
}

/** Each example is stored by a put of its own. */
function headersCase(id: string, rule: string, ...examples: [key: string, ContentHeaders][]): Case {
  return {
    id,
    rule,
    needs: ['contentHeaders'],
    async run(store) {
      for (const [key, headers] of examples) {
        await store.put(key, 'x', headers);
        const info = await store.head(key);
        for (const name of Object.keys(headers) as (keyof ContentHeaders)[]) {
          same(`${name} of ${show(key)}`, info[name], headers[name]);
        }
      }
    },
  };
}

/** Waits until the store dates a new object after `time`. Some count in whole seconds, and FAT in two. */
async function clockPasses(store: Sandbox, time: Date): Promise<void> {
  for (let round = 0; round < 25; round++) {
    await delay(round === 0 ? 5 : 100);
    await store.put(`clock${round}`, 'x');
    if ((await store.head(`clock${round}`)).lastModified > time) return;
  }
  throw new NotApplicable("the store's clock did not move in two seconds");
}

/** The part of the `stat` group about the corners of etags, times, metadata and content headers. */
export const attributes: Case[] = [
  {
    id: 'etag-last-byte',
    rule: 'The etag changes when only the last byte of a long object does.',
    async run(store) {
      const bytes = noise(200 * KIB);
      const before = (await store.put('a', bytes)).etag;
      await store.put(
        'a',
        bytes.map((byte, at) => (at === bytes.length - 1 ? byte ^ 1 : byte)),
      );
      const { etag } = await store.head('a');
      holds('the etag after the change', etag, 'another etag than before', etag !== before);
    },
  },
  {
    id: 'etag-after-delete',
    rule: 'Other bytes written after a delete do not get the etag of the deleted object.',
    async run(store) {
      const before = (await store.put('a', 'one')).etag;
      await store.delete('a');
      const { etag } = await store.put('a', 'two');
      holds('the etag of the new object', etag, 'another etag than before', etag !== before);
    },
  },
  {
    id: 'last-modified-follows-writes',
    rule: 'lastModified is the time of the last write: it stays as time passes, and moves with an overwrite.',
    async run(store, { skipAhead }) {
      await store.put('a', 'one');
      const first = (await store.head('a')).lastModified;
      await skipAhead?.(1000);
      await clockPasses(store, first);
      same('lastModified a moment later', (await store.head('a')).lastModified, first);
      await store.put('a', 'two');
      const second = (await store.head('a')).lastModified;
      holds('lastModified after an overwrite', second, `later than ${show(first)}`, second > first);
    },
  },
  metadataCase('metadata-long-value', 'A metadata value of 1,800 bytes is not cut short.', {
    note: '0123456789'.repeat(180),
  }),
  metadataCase(
    'metadata-many',
    'An object can have 40 metadata entries.',
    Object.fromEntries(numberedKeys(40).map((name) => [name, `${name}!`])),
  ),
  metadataCase(
    'metadata-stays-text',
    'Metadata values that look like numbers, flags or JSON stay the text they were.',
    { a: '1.0', b: '1e3', c: 'true', d: 'null', e: '{ "x": 1 }', f: '"quoted"' },
  ),
  metadataCase('metadata-look-encoded', 'Metadata values that look encoded are not decoded.', {
    a: '=?UTF-8?B?eA==?=',
    b: 'a%20b+c',
    c: '&amp;',
    d: '\\n',
  }),
  metadataCase('metadata-names', 'Metadata names that differ in a dash, an underscore or a dot are different names.', {
    'a-b': '1',
    a_b: '2',
    'a.b': '3',
    ab: '4',
  }),
  metadataCase('metadata-own-fields', "Metadata named like an object's own fields is kept apart from them.", {
    size: '99',
    etag: 'mine',
    key: 'other',
    'content-length': '7',
    constructor: 'c',
  }),
  headersCase('headers-exact', 'A content type keeps its parameters, spacing and letter case.', [
    'a',
    { contentType: 'multipart/mixed;boundary="AbC 1"' },
  ]),
  headersCase(
    'headers-over-extension',
    "A given content type wins over the key's extension.",
    ['a.html', { contentType: 'image/png' }],
    ['a.json', { contentType: 'application/octet-stream' }],
  ),
  headersCase(
    'headers-alone',
    'Each content header is stored when it is the only one given.',
    ['a', { cacheControl: 'no-store' }],
    ['b', { contentLanguage: 'en, fr' }],
    ['c', { contentDisposition: "attachment; filename*=UTF-8''%C3%BC.txt" }],
    ['d', { contentEncoding: 'br' }],
  ),
  {
    id: 'content-type-cleared',
    rule: 'A put without a content type does not keep that of the old object.',
    needs: ['contentHeaders'],
    async run(store) {
      await store.put('a', 'one', { contentType: 'image/png' });
      await store.put('a', 'two');
      const { contentType } = await store.head('a');
      holds('contentType', contentType, "none, or the service's default", contentType !== 'image/png');
    },
  },
];
