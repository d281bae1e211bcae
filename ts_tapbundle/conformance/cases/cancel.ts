import { getEventListeners } from 'node:events';
import { chunked, KIB, MIB, MULTIPART_SIZE, noise } from '../bodies.js';
import type { Case } from '../case.js';
import { contains, fails, holds, same, sameBytes } from '../checks.js';

export const cancel: Case[] = [
  {
    id: 'before-the-call',
    rule: 'A call whose signal has already fired is Aborted and changes nothing.',
    async run(store) {
      await store.put('a', 'old');
      const signal = AbortSignal.abort();
      await fails('the put', store.put('a', 'new', { signal }), 'Aborted');
      await fails('the move', store.move('a', 'b', { signal }), 'Aborted');
      await fails('the get', store.text('a', { signal }), 'Aborted');
      await fails('the listing', store.list({ signal }), 'Aborted');
      await contains(store, { a: 'old' });
    },
  },
  {
    id: 'stalled-stream',
    rule: 'A put whose stream has stalled ends when its signal fires, and creates nothing.',
    async run(store) {
      const controller = new AbortController();
      async function* body(): AsyncGenerator<string> {
        yield 'start';
        setImmediate(() => controller.abort());
        await new Promise(() => {});
      }
      await fails('the put', store.put('a', body(), { signal: controller.signal }), 'Aborted');
      await contains(store, {});
    },
  },
  {
    id: 'between-parts',
    rule: 'A put that is aborted after its first upload part leaves the old object as it was.',
    async run(store) {
      await store.put('a', 'old');
      const controller = new AbortController();
      async function* body(): AsyncGenerator<Uint8Array> {
        yield* chunked(noise(MULTIPART_SIZE), MIB);
        controller.abort();
        yield noise(1);
      }
      await fails('the put', store.put('a', body(), { signal: controller.signal }), 'Aborted');
      sameBytes('the stored bytes', await store.bytes('a'), Buffer.from('old'));
    },
  },
  {
    id: 'whole-or-nothing',
    rule: 'A put that is aborted as it starts leaves the old object or the new one, and the new one if it reports success.',
    async run(store) {
      const [old, bytes] = [noise(KIB, 1), noise(128 * KIB, 2)];
      await store.put('a', old);
      const controller = new AbortController();
      const put = store.put('a', bytes, { signal: controller.signal });
      controller.abort();
      const succeeded = await put.then(
        () => true,
        () => fails('the put', put, 'Aborted'),
      );
      const stored = await store.bytes('a');
      sameBytes('the stored bytes', stored, succeeded || stored.length !== old.length ? bytes : old);
    },
  },
  {
    id: 'download',
    rule: 'A signal that fires before the body is read ends the download, and the next one is whole.',
    async run(store) {
      const bytes = noise(256 * KIB);
      await store.put('a', bytes);
      const controller = new AbortController();
      const object = await store.get('a', { signal: controller.signal });
      controller.abort();
      await fails('reading the body', object.bytes(), 'Aborted');
      sameBytes('the next download', await store.bytes('a'), bytes);
    },
  },
  {
    id: 'only-that-call',
    rule: 'Aborting one get does not end another of the same key.',
    async run(store) {
      await store.put('a', 'shared');
      const controller = new AbortController();
      const aborted = store.text('a', { signal: controller.signal }).catch(() => {});
      const other = store.text('a');
      controller.abort();
      same('the text of the other get', (await Promise.all([other, aborted]))[0], 'shared');
    },
  },
  {
    id: 'after-the-call',
    rule: 'A signal that fires after its put has finished undoes nothing.',
    async run(store) {
      const controller = new AbortController();
      await store.put('a', 'kept', { signal: controller.signal });
      controller.abort();
      await contains(store, { a: 'kept' });
    },
  },
  {
    id: 'no-listeners-left',
    rule: 'Finished calls do not pile up listeners on a signal that they share.',
    async run(store) {
      const { signal } = new AbortController();
      const rounds = 4;
      for (let round = 0; round < rounds; round++) {
        await store.put('a', 'x', { signal });
        await store.head('a', { signal });
        await store.text('a', { signal });
        await store.list({ signal });
      }
      // The last calls may let go a moment after they settle.
      const { length } = getEventListeners(signal, 'abort');
      holds(
        `the listeners after ${rounds} rounds of put, head, get and list`,
        length,
        `fewer than ${rounds}`,
        length < rounds,
      );
    },
  },
];
