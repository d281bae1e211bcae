import { gzipSync } from 'node:zlib';
import { HEADERS, headersOf, MIB, MULTIPART_SIZE, noise } from '../bodies.js';
import type { Case } from '../case.js';
import { contains, fails, honouredOrRefused, same, sameBytes } from '../checks.js';

/** None needs the `copy` capability: without it the store copies by streaming, and the same rules hold. */
export const copy: Case[] = [
  {
    id: 'bytes',
    rule: 'A copy has the bytes of its source, which stays, and reports its own key, size and etag.',
    async run(store) {
      await store.put('a', 'größe');
      const { key, size, etag } = await store.copy('a', 'new/folder/b');
      await contains(store, { a: 'größe', 'new/folder/b': 'größe' });
      same('the result', { key, size, etag }, { key: 'new/folder/b', size: 7, etag: (await store.head(key)).etag });
    },
  },
  {
    id: 'overwrite',
    rule: 'A copy replaces its destination, also with an empty object.',
    async run(store) {
      await store.put('a', '');
      await store.put('b', 'old');
      await store.copy('a', 'b');
      await contains(store, { a: '', b: '' });
    },
  },
  {
    id: 'large',
    rule: 'An object that went up in parts is copied whole.',
    async run(store) {
      const bytes = noise(MULTIPART_SIZE);
      await store.put('a', bytes);
      await store.copy('a', 'b');
      sameBytes('the copy', await store.bytes('b'), bytes);
    },
  },
  {
    id: 'independent',
    rule: 'Overwriting or deleting the source does not change its copies.',
    async run(store) {
      await store.put('a', 'one');
      await store.copy('a', 'b');
      await store.put('a', 'two');
      await store.copy('a', 'c');
      await store.delete('a');
      await contains(store, { b: 'one', c: 'two' });
    },
  },
  {
    id: 'missing-source',
    rule: 'Copying or moving a missing key is NotFound, and leaves the destination as it was.',
    async run(store) {
      await store.put('b', 'old');
      await fails('the copy', store.copy('a', 'b'), 'NotFound');
      await fails('the move', store.move('a', 'c'), 'NotFound');
      await contains(store, { b: 'old' });
    },
  },
  {
    id: 'special-keys',
    rule: 'A source key that needs escaping is copied, not one that looks like it.',
    async run(store) {
      await store.seed(['a+b %41ü#1', 'a b Aü#1']);
      await store.copy('a+b %41ü#1', 'to+ %42');
      same('the text of the copy', await store.text('to+ %42'), 'a+b %41ü#1');
    },
  },
  {
    id: 'keeps-metadata',
    rule: "A copy has its source's metadata and none of the destination's.",
    needs: ['metadata'],
    async run(store) {
      await store.put('a', 'x', { metadata: { owner: 'me' } });
      await store.put('b', 'y', { metadata: { stale: 'yes' } });
      await store.copy('a', 'b');
      same('the metadata', { ...(await store.head('b')).metadata }, { owner: 'me' });
    },
  },
  {
    id: 'keeps-headers',
    rule: "A copy has its source's content headers.",
    needs: ['contentHeaders'],
    async run(store) {
      await store.put('a', 'x', HEADERS);
      await store.copy('a', 'b.png');
      same('the headers', headersOf(await store.head('b.png')), HEADERS);
    },
  },
  {
    id: 'replace',
    rule: 'A copy with replace has only the given attributes, and its source keeps its own.',
    needs: ['metadata', 'contentHeaders'],
    async run(store) {
      await store.put('a', 'x', { ...HEADERS, metadata: { old: '1' } });
      await store.copy('a', 'b', { replace: { contentType: 'image/png', metadata: { new: '2' } } });
      const [source, copied] = [await store.head('a'), await store.head('b')];
      same("the copy's metadata", { ...copied.metadata }, { new: '2' });
      same("the copy's headers", headersOf(copied), headersOf({ contentType: 'image/png' }));
      same("the source's attributes", { ...headersOf(source), ...source.metadata }, { ...HEADERS, old: '1' });
    },
  },
  {
    id: 'replace-in-place',
    rule: 'A copy onto itself with replace changes the metadata and keeps the bytes.',
    needs: ['metadata'],
    async run(store) {
      await store.put('a', 'kept', { metadata: { old: '1' } });
      await store.copy('a', 'a', { replace: { metadata: { new: '2' } } });
      await contains(store, { a: 'kept' });
      same('the metadata', { ...(await store.head('a')).metadata }, { new: '2' });
    },
  },
  {
    id: 'conditional',
    rule: 'A move with ifNoneMatch fails on a key that is taken, and both objects stay.',
    needs: ['conditionalWrites'],
    async run(store) {
      await store.seed(['a', 'b']);
      await fails('the move', store.move('a', 'b', { ifNoneMatch: '*' }), 'PreconditionFailed');
      await contains(store, { a: 'a', b: 'b' });
    },
  },
  {
    id: 'move',
    rule: 'After a move, only the destination exists.',
    async run(store) {
      await store.put('from/a', 'moved');
      await store.move('from/a', 'to/b');
      await contains(store, { 'to/b': 'moved' });
    },
  },
  {
    id: 'onto-itself',
    rule: 'An object survives being copied or moved onto itself.',
    async run(store) {
      await store.put('a', 'kept');
      await store.copy('a', 'a');
      await store.move('a', 'a');
      await contains(store, { a: 'kept' });
    },
  },
  {
    id: 'large-attributes',
    rule: 'The copy of an object over 5 MiB keeps its metadata and content headers.',
    needs: ['metadata', 'contentHeaders'],
    async run(store) {
      await store.put('a', noise(5 * MIB + 1), { ...HEADERS, metadata: { owner: 'me' } });
      await store.copy('a', 'b');
      const info = await store.head('b');
      same('the attributes of the copy', { ...headersOf(info), ...info.metadata }, { ...HEADERS, owner: 'me' });
    },
  },
  {
    id: 'keeps-encoding',
    rule: 'The copy of an object labelled as gzip keeps the label and stays compressed.',
    needs: ['contentHeaders'],
    async run(store) {
      const bytes = gzipSync('text '.repeat(100));
      await store.put('a', bytes, { contentEncoding: 'gzip' });
      await store.copy('a', 'b');
      same("the copy's contentEncoding", (await store.head('b')).contentEncoding, 'gzip');
      sameBytes('the copy', await store.bytes('b'), bytes);
    },
  },
  {
    id: 'replace-with-nothing',
    rule: 'A copy with an empty replace has no metadata.',
    needs: ['metadata'],
    async run(store) {
      await store.put('a', 'x', { metadata: { old: '1' } });
      await store.copy('a', 'b', { replace: {} });
      same("the copy's metadata", { ...(await store.head('b')).metadata }, {});
    },
  },
  {
    id: 'replace-declared',
    rule: 'A move may replace metadata where metadata is declared; elsewhere it is refused and nothing moves.',
    async run(store) {
      await store.put('a', 'x');
      await honouredOrRefused(store, 'metadata', async () => {
        await store.move('a', 'b', { replace: { metadata: { new: '2' } } });
        same('the metadata', { ...(await store.head('b')).metadata }, { new: '2' });
      });
      await contains(store, store.capabilities.metadata ? { b: 'x' } : { a: 'x' });
    },
  },
  {
    id: 'if-match',
    rule: "A copy's ifMatch is about its destination, not its source.",
    needs: ['conditionalWrites'],
    async run(store) {
      const [source, target] = [await store.put('a', 'new'), await store.put('b', 'old')];
      await fails("a copy at the source's etag", store.copy('a', 'b', { ifMatch: source.etag }), 'PreconditionFailed');
      await store.copy('a', 'b', { ifMatch: target.etag });
      await contains(store, { a: 'new', b: 'new' });
    },
  },
  {
    id: 'move-overwrite',
    rule: 'A move replaces a longer object at its destination.',
    async run(store) {
      await store.put('a', 'new');
      await store.put('b', 'an older, longer text');
      const { key, size, etag } = await store.move('a', 'b');
      await contains(store, { b: 'new' });
      same('the result', { key, size, etag }, { key: 'b', size: 3, etag: (await store.head('b')).etag });
    },
  },
  {
    id: 'move-attributes',
    rule: 'A move takes metadata and content headers along, and leaves none at the old key.',
    needs: ['metadata', 'contentHeaders'],
    async run(store) {
      await store.put('a', 'x', { ...HEADERS, metadata: { owner: 'me' } });
      await store.move('a', 'b');
      const info = await store.head('b');
      same('the attributes', { ...headersOf(info), ...info.metadata }, { ...HEADERS, owner: 'me' });
      await store.put('a', 'x');
      same('the metadata of a new object at the old key', { ...(await store.head('a')).metadata }, {});
    },
  },
  {
    id: 'folder-is-no-source',
    rule: "Copying or moving a folder's name is NotFound, and what is below it stays put.",
    async run(store) {
      await store.seed(['folder/a']);
      await fails('the copy', store.copy('folder', 'b'), 'NotFound');
      await fails('the move', store.move('folder', 'c'), 'NotFound');
      await contains(store, { 'folder/a': 'folder/a' });
    },
  },
];
