import { chunked, KIB, MULTIPART_SIZE, noise, numberedKeys } from '../bodies.js';
import type { Case } from '../case.js';
import { contains, fails, holds, honouredOrRefused, same, sameBytes, show } from '../checks.js';
import { bodies } from './write-bodies.js';
import { conditions } from './write-conditions.js';

export const write: Case[] = [
  {
    id: 'text',
    rule: 'Text is stored as UTF-8, with its byte order mark, line endings and outer spaces.',
    async run(store) {
      const text = '\ufeff grüße 日本 🙂\r\n\n ';
      await store.put('a', text);
      sameBytes('the stored bytes', await store.bytes('a'), Buffer.from(text));
    },
  },
  {
    id: 'binary',
    rule: 'Every byte value survives, valid UTF-8 or not.',
    async run(store) {
      const bytes = Uint8Array.from({ length: 512 }, (_, index) => index % 256);
      await store.put('a', bytes);
      sameBytes('the stored bytes', await store.bytes('a'), bytes);
    },
  },
  {
    id: 'empty',
    rule: 'An empty body makes an object of no bytes, from a buffer and from a stream.',
    async run(store) {
      await store.put('buffer', '');
      await store.put('stream', chunked(noise(0), 1));
      await contains(store, { buffer: '', stream: '' });
    },
  },
  {
    id: 'view',
    rule: 'Of a view into a larger buffer, only the viewed bytes are stored.',
    async run(store) {
      await store.put('a', new TextEncoder().encode('before|wanted|after').subarray(7, 13));
      same('the stored text', await store.text('a'), 'wanted');
    },
  },
  {
    id: 'result',
    rule: 'A put reports its key, its size in bytes and the etag that reads will give.',
    async run(store) {
      const { key, size, etag } = await store.put('a', 'größe');
      same('the result', { key, size, etag }, { key: 'a', size: 7, etag: (await store.head('a')).etag });
    },
  },
  {
    id: 'overwrite',
    rule: 'A put replaces the whole object, also with fewer bytes or none.',
    async run(store) {
      for (const text of ['a rather long first version', 'short', '']) {
        await store.put('a', text);
        await contains(store, { a: text });
      }
    },
  },
  {
    id: 'buffer-reuse',
    rule: 'Changing a buffer after its put does not change the object.',
    async run(store) {
      const bytes = Buffer.from('original');
      await store.put('a', bytes);
      bytes.fill('x');
      same('the stored text', await store.text('a'), 'original');
    },
  },
  {
    id: 'stream',
    rule: 'A stream of unknown length is stored whole, even if its chunks split a character.',
    async run(store) {
      const bytes = Buffer.from('é🙂'.repeat(500));
      same('the reported size', (await store.put('a', chunked(bytes, 7))).size, bytes.length);
      sameBytes('the stored bytes', await store.bytes('a'), bytes);
    },
  },
  {
    id: 'chunk-reuse',
    rule: 'A stream may refill one buffer for each of its chunks.',
    async run(store) {
      const bytes = noise(256 * KIB);
      async function* refilled(): AsyncGenerator<Uint8Array> {
        const buffer = Buffer.alloc(4 * KIB);
        for await (const chunk of chunked(bytes, buffer.length)) yield buffer.fill(chunk);
      }
      await store.put('a', refilled());
      sameBytes('the stored bytes', await store.bytes('a'), bytes);
    },
  },
  {
    id: 'large-stream',
    rule: 'A stream longer than one upload part is stored whole and in order.',
    async run(store) {
      const bytes = noise(MULTIPART_SIZE);
      const { size, etag } = await store.put('a', chunked(bytes, 300_007));
      sameBytes('the stored bytes', await store.bytes('a'), bytes);
      same('the result', { size, etag }, { size: bytes.length, etag: (await store.head('a')).etag });
    },
  },
  {
    id: 'failed-stream-new',
    rule: 'A stream that fails halfway fails the put and creates nothing.',
    async run(store) {
      await fails('the put', store.put('a', chunked(noise(64 * KIB), KIB, new Error('broken'))), 'SourceFailed');
      await fails('a head afterwards', store.head('a'), 'NotFound');
      await contains(store, {});
    },
  },
  {
    id: 'failed-stream-keeps-old',
    rule: 'A stream that fails after its first upload part leaves the old object as it was.',
    async run(store) {
      await store.put('a', 'old');
      const body = chunked(noise(MULTIPART_SIZE), 512 * KIB, new Error('broken'));
      await fails('the put', store.put('a', body), 'SourceFailed');
      sameBytes('the stored bytes', await store.bytes('a'), Buffer.from('old'));
    },
  },
  {
    id: 'wrong-size',
    rule: 'A stream that is shorter or longer than its stated size is refused and not stored.',
    async run(store) {
      for (const size of [3000, 1024]) {
        const put = store.put('a', chunked(noise(2048), 512), { size });
        await fails(`a put of 2048 bytes stated as ${size}`, put, 'InvalidArgument');
      }
      await contains(store, {});
    },
  },
  {
    id: 'abort',
    rule: 'A put that is aborted halfway leaves the old object as it was.',
    async run(store) {
      await store.put('a', 'old');
      const controller = new AbortController();
      async function* body(): AsyncGenerator<string> {
        yield 'new';
        controller.abort();
        yield 'er';
      }
      await fails('the put', store.put('a', body(), { signal: controller.signal }), 'Aborted');
      await contains(store, { a: 'old' });
    },
  },
  {
    id: 'invisible-until-done',
    rule: 'While a put is under way, readers and listings see only the old object.',
    async run(store) {
      await store.put('a', 'old');
      let midway = Promise.resolve();
      async function* body(): AsyncGenerator<string> {
        yield 'new';
        midway = contains(store, { a: 'old' });
        await midway.catch(() => {});
        yield 'er';
      }
      await store.put('a', body());
      await midway;
      await contains(store, { a: 'newer' });
    },
  },
  {
    id: 'race-one-key',
    rule: 'Of racing puts to one key, one stays, whole.',
    async run(store) {
      const sent = [1, 2, 3, 4, 5, 6].map((seed) => noise(96 * KIB + seed, seed));
      await Promise.all(sent.map((bytes) => store.put('a', chunked(bytes, 8 * KIB))));
      const stored = await store.bytes('a');
      const whole = sent.some((bytes) => Buffer.compare(bytes, stored) === 0);
      holds('the stored bytes', `${stored.length} bytes that no put sent`, 'the body of one of the puts', whole);
    },
  },
  {
    id: 'race-many-keys',
    rule: 'Parallel puts to different keys of a new folder all stay.',
    async run(store) {
      const keys = numberedKeys(16, 'new/folder/');
      await Promise.all(keys.map((key) => store.put(key, chunked(Buffer.from(key), 5))));
      await contains(store, Object.fromEntries(keys.map((key) => [key, key])));
    },
  },
  {
    id: 'conditions-declared',
    rule: 'A conditional put works where conditionalWrites is declared, and is refused elsewhere.',
    async run(store) {
      await honouredOrRefused(store, 'conditionalWrites', async () => {
        await store.put('a', 'x', { ifNoneMatch: '*' });
        await fails('a second put with ifNoneMatch', store.put('a', 'y', { ifNoneMatch: '*' }), 'PreconditionFailed');
      });
      await contains(store, store.capabilities.conditionalWrites ? { a: 'x' } : {});
    },
  },
  {
    id: 'if-none-match',
    rule: 'A put with ifNoneMatch fails on a key that is taken, and changes nothing.',
    needs: ['conditionalWrites'],
    async run(store) {
      await store.put('a', 'old');
      await fails('the put', store.put('a', 'new', { ifNoneMatch: '*' }), 'PreconditionFailed');
      await contains(store, { a: 'old' });
    },
  },
  {
    id: 'if-none-match-large',
    rule: 'A condition also holds for a put that goes up in parts.',
    needs: ['conditionalWrites'],
    async run(store) {
      await store.put('a', 'old');
      await fails('the put', store.put('a', noise(MULTIPART_SIZE), { ifNoneMatch: '*' }), 'PreconditionFailed');
      await contains(store, { a: 'old' });
    },
  },
  {
    id: 'if-match',
    rule: 'A put with ifMatch replaces the object at that etag and no other.',
    needs: ['conditionalWrites'],
    async run(store) {
      const { etag } = await store.put('a', 'one');
      await store.put('a', 'two', { ifMatch: etag });
      await fails('a put at the earlier etag', store.put('a', 'six', { ifMatch: etag }), 'PreconditionFailed');
      await contains(store, { a: 'two' });
    },
  },
  {
    id: 'if-match-missing',
    rule: 'A put with ifMatch does not bring a deleted object back.',
    needs: ['conditionalWrites'],
    async run(store) {
      const { etag } = await store.put('a', 'old');
      await store.delete('a');
      await fails('the put', store.put('a', 'new', { ifMatch: etag }), 'PreconditionFailed');
      await contains(store, {});
    },
  },
  {
    id: 'race-conditional',
    rule: 'Of racing puts with ifNoneMatch, exactly one wins, and its body stays.',
    needs: ['conditionalWrites'],
    async run(store) {
      const writers = numberedKeys(8, 'writer ');
      const results = await Promise.allSettled(writers.map((text) => store.put('a', text, { ifNoneMatch: '*' })));
      const winners = writers.filter((_, index) => results[index].status === 'fulfilled');
      same('the number of puts that succeeded', winners.length, 1);
      same(`the text after ${show(winners[0])} won`, await store.text('a'), winners[0]);
    },
  },
  {
    id: 'presign',
    rule: 'A presigned PUT URL stores an object without credentials.',
    needs: ['presign'],
    async run(store) {
      const response = await fetch(await store.presign('a b', { method: 'PUT' }), { method: 'PUT', body: 'sent' });
      await response.arrayBuffer();
      holds('the HTTP status', response.status, 'a 2xx status', response.ok);
      await contains(store, { 'a b': 'sent' });
    },
  },
  ...bodies,
  ...conditions,
];
