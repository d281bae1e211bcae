import { gzipSync } from 'node:zlib';
import type { ByteRange } from '../../../ts/storage/index.js';
import { KIB, MIB, noise } from '../bodies.js';
import type { Case } from '../case.js';
import { fails, holds, honouredOrRefused, same, sameBytes, show } from '../checks.js';
import { downloads } from './read-downloads.js';

const DIGITS = '0123456789';

/** Each range of `DIGITS` gives this text, and reports where it lies and how large the whole object is. */
function rangeCase(id: string, rule: string, ...examples: [ByteRange, string][]): Case {
  return {
    id,
    rule,
    needs: ['ranges'],
    async run(store) {
      await store.put('a', DIGITS);
      for (const [range, text] of examples) {
        const object = await store.get('a', { range });
        same(
          `the range ${show(range)} of ${show(DIGITS)}`,
          { text: await object.text(), range: object.range, size: object.size },
          { text, range: { start: Number(text[0]), end: Number(text.at(-1)) }, size: DIGITS.length },
        );
      }
    },
  };
}

export const read: Case[] = [
  {
    id: 'missing',
    rule: 'Reading a missing key is NotFound, whatever is stored near it.',
    async run(store) {
      await store.seed(['file', 'folder/a']);
      for (const key of ['other', 'fil', 'file2', 'file/below', 'folder', 'no/such/folder']) {
        await fails(`a get of ${show(key)}`, store.get(key), 'NotFound');
      }
    },
  },
  {
    id: 'after-miss',
    rule: 'A key that was missing a moment ago can be read as soon as it is written.',
    async run(store) {
      await fails('the first get', store.get('a'), 'NotFound');
      await store.put('a', 'here');
      same('the text', await store.text('a'), 'here');
    },
  },
  {
    id: 'info',
    rule: 'A get reports the same key, size, etag and time as a head.',
    async run(store) {
      await store.put('a', 'größe');
      const object = await store.get('a');
      await object.bytes();
      const { size, etag, lastModified } = await store.head('a');
      same(
        'the info',
        [store.relativeKey(object.key), object.size, object.etag, object.lastModified],
        ['a', size, etag, lastModified],
      );
    },
  },
  {
    id: 'buffer-ownership',
    rule: 'Changing the bytes that a get returned does not change the object.',
    async run(store) {
      await store.put('a', 'original');
      (await store.bytes('a')).fill(120);
      for await (const chunk of await store.get('a')) chunk.fill(121);
      same('the text', await store.text('a'), 'original');
    },
  },
  {
    id: 'stream',
    rule: 'The chunks of a download stay valid after later ones arrive.',
    async run(store) {
      const bytes = noise(MIB + 1);
      await store.put('a', bytes);
      const chunks: Uint8Array[] = [];
      for await (const chunk of (await store.get('a')).stream()) chunks.push(chunk);
      sameBytes('the joined chunks', Buffer.concat(chunks), bytes);
    },
  },
  {
    id: 'parallel',
    rule: 'Downloads of one object at the same time do not disturb each other.',
    async run(store) {
      const bytes = noise(300 * KIB);
      await store.put('a', bytes);
      const results = await Promise.all([1, 2, 3, 4].map(() => store.bytes('a')));
      for (const download of results) sameBytes('a download', download, bytes);
    },
  },
  {
    id: 'abandoned',
    rule: 'A download that is given up halfway does not affect the next.',
    async run(store) {
      const bytes = noise(MIB);
      await store.put('a', bytes);
      for await (const _ of await store.get('a')) break;
      await (await store.get('a')).cancel();
      sameBytes('the next download', await store.bytes('a'), bytes);
    },
  },
  {
    id: 'during-overwrite',
    rule: 'A download that began before an overwrite gives the old bytes or an error, never the new ones.',
    async run(store) {
      const old = noise(512 * KIB, 1);
      await store.put('a', old);
      const object = await store.get('a');
      await store.put('a', noise(512 * KIB, 2));
      sameBytes('the download', await object.bytes().catch(() => old), old);
    },
  },
  {
    id: 'encoding-is-a-label',
    rule: 'An object labelled as gzip is read back still compressed.',
    needs: ['contentHeaders'],
    async run(store) {
      const bytes = gzipSync('text '.repeat(100));
      await store.put('a', bytes, { contentEncoding: 'gzip' });
      const object = await store.get('a');
      sameBytes('the bytes', await object.bytes(), bytes);
      same('contentEncoding', object.contentEncoding, 'gzip');
    },
  },
  {
    id: 'ranges-declared',
    rule: 'A range works where ranges is declared, and is refused elsewhere.',
    async run(store) {
      await store.put('a', 'éab');
      await honouredOrRefused(store, 'ranges', async () =>
        same("the text of 'éab' from byte 2", await store.text('a', { range: { start: 2 } }), 'ab'),
      );
    },
  },
  rangeCase('range', 'A range includes both of its ends.', [{ start: 2, end: 5 }, '2345']),
  rangeCase(
    'range-one-byte',
    'A range may be just the first or the last byte.',
    [{ start: 0, end: 0 }, '0'],
    [{ start: 9, end: 9 }, '9'],
  ),
  rangeCase('range-open', 'A range with no end runs to the last byte.', [{ start: 7 }, '789'], [{ start: 0 }, DIGITS]),
  rangeCase('range-suffix', 'A suffix range gives the last bytes.', [{ suffix: 3 }, '789']),
  rangeCase(
    'range-clamped',
    'A range that reaches past the object is cut to fit.',
    [{ start: 8, end: 10 }, '89'],
    [{ suffix: 11 }, DIGITS],
  ),
  {
    id: 'range-outside',
    rule: 'A range that holds no byte of the object is InvalidRange.',
    needs: ['ranges'],
    async run(store) {
      await store.put('a', DIGITS);
      await store.put('empty', '');
      await fails('a get from byte 10 of 10 bytes', store.text('a', { range: { start: 10 } }), 'InvalidRange');
      await fails('a get from byte 0 of no bytes', store.text('empty', { range: { start: 0 } }), 'InvalidRange');
    },
  },
  {
    id: 'range-large',
    rule: 'A range that spans many chunks gives exactly its bytes.',
    needs: ['ranges'],
    async run(store) {
      const bytes = noise(MIB);
      await store.put('a', bytes);
      const range = { start: 65_535, end: 786_432 };
      sameBytes('the range', await store.bytes('a', { range }), bytes.subarray(range.start, range.end + 1));
    },
  },
  {
    id: 'conditions-declared',
    rule: 'A conditional get works where conditionalReads is declared, and is refused elsewhere.',
    async run(store) {
      const { etag } = await store.put('a', 'x');
      await honouredOrRefused(store, 'conditionalReads', async () => {
        same('the text', await store.text('a', { ifMatch: etag }), 'x');
        await fails('a get at another etag', store.text('a', { ifMatch: '0'.repeat(32) }), 'PreconditionFailed');
      });
    },
  },
  {
    id: 'if-match',
    rule: 'A get with ifMatch fails once the object has changed.',
    needs: ['conditionalReads'],
    async run(store) {
      const { etag } = await store.put('a', 'one');
      await store.put('a', 'two');
      await fails('the get', store.text('a', { ifMatch: etag }), 'PreconditionFailed');
    },
  },
  {
    id: 'if-none-match',
    rule: 'A get with ifNoneMatch is NotModified until the object changes.',
    needs: ['conditionalReads'],
    async run(store) {
      const { etag } = await store.put('a', 'one');
      await fails('a get of the unchanged object', store.text('a', { ifNoneMatch: etag }), 'NotModified');
      await store.put('a', 'two');
      same('the text after a change', await store.text('a', { ifNoneMatch: etag }), 'two');
    },
  },
  {
    id: 'presign-declared',
    rule: 'A presigned URL gives the object without credentials where presign is declared, and is refused elsewhere.',
    async run(store) {
      await store.put('a b+ü.txt', 'shared');
      await honouredOrRefused(store, 'presign', async () => {
        const response = await fetch(await store.presign('a b+ü.txt'));
        same('the response', [response.status, await response.text()], [200, 'shared']);
      });
    },
  },
  {
    id: 'presign-one-method',
    rule: 'A URL presigned for reading cannot write.',
    needs: ['presign'],
    async run(store) {
      await store.put('a', 'old');
      const response = await fetch(await store.presign('a'), { method: 'PUT', body: 'new' });
      await response.arrayBuffer();
      holds('the HTTP status of a PUT to it', response.status, 'a refusal', response.status >= 400);
      same('the text', await store.text('a'), 'old');
    },
  },
  ...downloads,
];
