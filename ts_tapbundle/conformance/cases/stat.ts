import { HEADERS, headersOf, MULTIPART_SIZE, noise } from '../bodies.js';
import type { Case } from '../case.js';
import { contains, fails, holds, honouredOrRefused, same, show } from '../checks.js';
import { attributes } from './stat-attributes.js';
import { digests } from './stat-digests.js';

/** S3 refuses requests from a clock that is further off than this. */
const CLOCK_SKEW = 15 * 60_000;

export const stat: Case[] = [
  {
    id: 'size',
    rule: 'A head reports the key and the size in bytes, not in characters.',
    async run(store) {
      for (const [text, bytes] of [['日本🙂', 10] as const, ['', 0] as const]) {
        await store.put('folder/a', text);
        const { key, size } = await store.head('folder/a');
        same(`the info on ${show(text)}`, { key, size }, { key: 'folder/a', size: bytes });
      }
    },
  },
  {
    id: 'missing',
    rule: 'A head of a missing key is NotFound, and a folder or the start of a key is no object.',
    async run(store) {
      await store.seed(['file', 'folder/a']);
      for (const key of ['other', 'fil', 'file/below', 'folder']) {
        await fails(`a head of ${show(key)}`, store.head(key), 'NotFound');
      }
    },
  },
  {
    id: 'exists',
    rule: 'An object exists from its put to its delete, even if it is empty.',
    async run(store) {
      same('exists before the put', await store.exists('a'), false);
      await store.put('a', '');
      same('exists after the put', await store.exists('a'), true);
      await store.delete('a');
      same('exists after the delete', await store.exists('a'), false);
    },
  },
  {
    id: 'etag-form',
    rule: 'An etag is text without quotes around it.',
    async run(store) {
      await store.put('a', 'x');
      const { etag } = await store.head('a');
      holds('the etag', etag, 'unquoted text', typeof etag === 'string' && /^[^"]+$/.test(etag));
    },
  },
  {
    id: 'etag-changes',
    rule: 'The etag changes whenever the bytes do, even at the same size and in the same instant.',
    async run(store) {
      const etags: string[] = [];
      for (const text of ['ab', 'ba', 'cd', 'ef']) {
        await store.put('a', text);
        etags.push((await store.head('a')).etag);
      }
      holds('the etags of four versions', etags, 'four different etags', new Set(etags).size === 4);
    },
  },
  {
    id: 'stable',
    rule: "Reading an object, or writing another, changes none of an object's info.",
    async run(store) {
      await store.put('a', 'x');
      const before = await store.head('a');
      await store.text('a');
      await store.put('b', 'y');
      same('the info', await store.head('a'), before);
    },
  },
  {
    id: 'last-modified',
    rule: 'lastModified is a Date near the time of the write, and an overwrite never moves it back.',
    async run(store) {
      await store.put('a', 'one');
      const first = (await store.head('a')).lastModified;
      const near = first instanceof Date && Math.abs(first.getTime() - Date.now()) < CLOCK_SKEW;
      holds('lastModified', first, `a Date within 15 minutes of ${show(new Date())}`, near);
      await store.put('a', 'two');
      const second = (await store.head('a')).lastModified;
      holds('lastModified after an overwrite', second, `${show(first)} or later`, second >= first);
    },
  },
  {
    id: 'metadata-declared',
    rule: 'Metadata is stored where metadata is declared, and is refused elsewhere.',
    async run(store) {
      const metadata = { owner: 'Team One', 'build-id': '007', snake_case: 'a=b; c, d' };
      await honouredOrRefused(store, 'metadata', async () => {
        await store.put('a', 'x', { metadata });
        same('the metadata from a head', { ...(await store.head('a')).metadata }, metadata);
        const object = await store.get('a');
        await object.bytes();
        same('the metadata from a get', { ...object.metadata }, metadata);
      });
      await contains(store, store.capabilities.metadata ? { a: 'x' } : {});
    },
  },
  {
    id: 'metadata-none',
    rule: 'An object without metadata has an empty record of it.',
    async run(store) {
      await store.put('a', 'x');
      const { metadata } = await store.head('a');
      same('the metadata', metadata && { ...metadata }, {});
    },
  },
  {
    id: 'metadata-any-text',
    rule: 'A metadata value may be any text, and comes back exactly.',
    needs: ['metadata'],
    async run(store) {
      const metadata = { unicode: 'grüße 日本 🙂', spaces: ' a  b ', lines: 'a\nb', percent: '%41', empty: '' };
      await store.put('a', 'x', { metadata });
      same('the metadata', { ...(await store.head('a')).metadata }, metadata);
    },
  },
  {
    id: 'metadata-ownership',
    rule: 'Changing the metadata that a head returned does not change the object.',
    needs: ['metadata'],
    async run(store) {
      await store.put('a', 'x', { metadata: { owner: 'me' } });
      Reflect.set((await store.head('a')).metadata, 'owner', 'you');
      same('the metadata', { ...(await store.head('a')).metadata }, { owner: 'me' });
    },
  },
  {
    id: 'metadata-replaced',
    rule: 'A put replaces all metadata, and one without any clears it.',
    needs: ['metadata'],
    async run(store) {
      const versions: (Record<string, string> | undefined)[] = [{ a: '1', b: '2' }, { b: '3' }, undefined];
      for (const metadata of versions) {
        await store.put('a', 'x', { metadata });
        same(
          `the metadata after a put with ${show(metadata)}`,
          { ...(await store.head('a')).metadata },
          { ...metadata },
        );
      }
    },
  },
  {
    id: 'headers-declared',
    rule: 'Content headers are stored where contentHeaders is declared, and are refused elsewhere.',
    async run(store) {
      await honouredOrRefused(store, 'contentHeaders', async () => {
        await store.put('a.png', 'x', HEADERS);
        same('the headers from a head', headersOf(await store.head('a.png')), HEADERS);
        const object = await store.get('a.png');
        await object.bytes();
        same('the headers from a get', headersOf(object), HEADERS);
      });
      await contains(store, store.capabilities.contentHeaders ? { 'a.png': 'x' } : {});
    },
  },
  {
    id: 'headers-replaced',
    rule: 'A put replaces all content headers.',
    needs: ['contentHeaders'],
    async run(store) {
      await store.put('a', 'x', HEADERS);
      await store.put('a', 'x', { contentType: 'image/png' });
      same('the headers', headersOf(await store.head('a')), headersOf({ contentType: 'image/png' }));
    },
  },
  {
    id: 'attributes-large',
    rule: 'Metadata and content headers are also stored by a put that goes up in parts.',
    needs: ['metadata', 'contentHeaders'],
    async run(store) {
      await store.put('a', noise(MULTIPART_SIZE), { ...HEADERS, metadata: { owner: 'me' } });
      const info = await store.head('a');
      same('the attributes', { ...headersOf(info), ...info.metadata }, { ...HEADERS, owner: 'me' });
    },
  },
  {
    id: 'conditions',
    rule: 'A head honours ifMatch and ifNoneMatch, and a missing key stays NotFound.',
    needs: ['conditionalReads'],
    async run(store) {
      const stale = (await store.put('a', 'one')).etag;
      const { etag } = await store.put('a', 'two');
      await store.head('a', { ifMatch: etag });
      await fails('a head with ifNoneMatch at the etag', store.head('a', { ifNoneMatch: etag }), 'NotModified');
      await fails('a head with ifMatch at an old etag', store.head('a', { ifMatch: stale }), 'PreconditionFailed');
      await fails('a head with ifMatch of a missing key', store.head('b', { ifMatch: etag }), 'NotFound');
    },
  },
  ...attributes,
  ...digests,
];
