import { HEADERS, headersOf, KIB, MIB, MULTIPART_SIZE, noise } from '../bodies.js';
import type { Case } from '../case.js';
import { fails, same, sameBytes, show } from '../checks.js';

/** More than the 50 sockets that S3 clients pool. */
const ABANDONED_DOWNLOADS = 52;

/** The part of the `read` group about the corners of downloads, ranges and conditions. */
export const downloads: Case[] = [
  {
    id: 'abandoned-many',
    rule: 'A download that is cancelled frees its connection or file, so many of them starve no later one.',
    async run(store) {
      const bytes = noise(128 * KIB);
      await store.put('a', bytes);
      for (let count = 0; count < ABANDONED_DOWNLOADS; count++) await (await store.get('a')).cancel();
      sameBytes('the next download', await store.bytes('a'), bytes);
    },
  },
  {
    id: 'during-delete',
    rule: 'A download that began before a delete gives the whole object or an error.',
    async run(store) {
      const bytes = noise(256 * KIB);
      await store.put('a', bytes);
      const object = await store.get('a');
      await store.delete('a');
      sameBytes('the download', await object.bytes().catch(() => bytes), bytes);
    },
  },
  {
    id: 'range-ownership',
    rule: 'Changing the bytes of a range does not change the object.',
    needs: ['ranges'],
    async run(store) {
      await store.put('a', 'original');
      for await (const chunk of await store.get('a', { range: { start: 2, end: 5 } })) chunk.fill(120);
      same('the text', await store.text('a'), 'original');
    },
  },
  {
    id: 'range-attributes',
    rule: "A ranged get reports the whole object's etag, metadata and content headers.",
    needs: ['ranges', 'metadata', 'contentHeaders'],
    async run(store) {
      const { etag } = await store.put('a', 'abcdef', { ...HEADERS, metadata: { owner: 'me' } });
      const object = await store.get('a', { range: { start: 1, end: 2 } });
      await object.bytes();
      same(
        'the info',
        { etag: object.etag, ...headersOf(object), ...object.metadata },
        { etag, ...HEADERS, owner: 'me' },
      );
    },
  },
  {
    id: 'range-beyond-32-bits',
    rule: 'Range offsets above 4 GiB do not wrap around.',
    needs: ['ranges'],
    async run(store) {
      await store.put('a', 'abcdef');
      same(
        'the text of bytes 1 to 2^32 + 2',
        await store.text('a', { range: { start: 1, end: 2 ** 32 + 2 } }),
        'bcdef',
      );
      await fails('a get from byte 2^32', store.text('a', { range: { start: 2 ** 32 } }), 'InvalidRange');
    },
  },
  {
    id: 'range-across-parts',
    rule: 'A range of an object that went up in parts is right across their borders and in the last part.',
    needs: ['ranges'],
    async run(store) {
      const bytes = noise(MULTIPART_SIZE);
      await store.put('a', bytes);
      for (const start of [5 * MIB - 8, 8 * MIB - 8, bytes.length - 16]) {
        const range = { start, end: start + 15 };
        sameBytes(`the range ${show(range)}`, await store.bytes('a', { range }), bytes.subarray(start, start + 16));
      }
    },
  },
  {
    id: 'range-missing',
    rule: 'A ranged get of a missing key is NotFound, not InvalidRange.',
    needs: ['ranges'],
    run: (store) => fails('the get', store.text('a', { range: { start: 5 } }), 'NotFound'),
  },
  {
    id: 'range-conditions',
    rule: 'Conditions also hold for a ranged get, so a resumed download cannot mix two versions.',
    needs: ['ranges', 'conditionalReads'],
    async run(store) {
      const range = { start: 1 };
      const stale = (await store.put('a', 'one')).etag;
      const { etag } = await store.put('a', 'two');
      await fails('a get at the old etag', store.text('a', { range, ifMatch: stale }), 'PreconditionFailed');
      same('the text at the current etag', await store.text('a', { range, ifMatch: etag }), 'wo');
    },
  },
  {
    id: 'conditions-star',
    rule: 'In a condition on a get, * matches any etag.',
    needs: ['conditionalReads'],
    async run(store) {
      await store.put('a', 'x');
      same('the text with ifMatch *', await store.text('a', { ifMatch: '*' }), 'x');
      await fails('a get with ifNoneMatch *', store.text('a', { ifNoneMatch: '*' }), 'NotModified');
    },
  },
  {
    id: 'conditions-both',
    rule: 'A get with both ifMatch and ifNoneMatch honours both.',
    needs: ['conditionalReads'],
    async run(store) {
      const stale = (await store.put('a', 'one')).etag;
      const { etag } = await store.put('a', 'two');
      same('the text when both hold', await store.text('a', { ifMatch: etag, ifNoneMatch: stale }), 'two');
      await fails('a get with both at the etag', store.text('a', { ifMatch: etag, ifNoneMatch: etag }), 'NotModified');
    },
  },
  {
    id: 'conditions-whole-etag',
    rule: 'An etag matches only as a whole, not by its start.',
    needs: ['conditionalReads'],
    async run(store) {
      const { etag } = await store.put('a', 'x');
      for (const ifMatch of [etag.slice(0, -1), `${etag}0`].filter(Boolean)) {
        await fails(
          'a get at an etag a character shorter or longer',
          store.text('a', { ifMatch }),
          'PreconditionFailed',
        );
      }
    },
  },
  {
    id: 'conditions-missing',
    rule: 'A get of a missing key is NotFound, whatever its conditions.',
    needs: ['conditionalReads'],
    async run(store) {
      const { etag } = await store.put('b', 'x');
      await fails('a get with ifMatch', store.text('a', { ifMatch: etag }), 'NotFound');
      await fails('a get with ifNoneMatch', store.text('a', { ifNoneMatch: etag }), 'NotFound');
    },
  },
];
