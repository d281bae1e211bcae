import { setTimeout as delay } from 'node:timers/promises';
import { chunked } from '../bodies.js';
import type { Case } from '../case.js';
import { contains, fails, same } from '../checks.js';

/** The part of the `write` group about the corners of conditional puts. */
export const conditions: Case[] = [
  {
    id: 'if-none-match-empty',
    rule: 'For ifNoneMatch, an empty object takes its key like any other.',
    needs: ['conditionalWrites'],
    async run(store) {
      await store.put('a', '');
      await fails('the put', store.put('a', 'new', { ifNoneMatch: '*' }), 'PreconditionFailed');
      await contains(store, { a: '' });
    },
  },
  {
    id: 'if-none-match-deleted',
    rule: 'For ifNoneMatch, a deleted key is free again.',
    needs: ['conditionalWrites'],
    async run(store) {
      await store.put('a', 'old', { ifNoneMatch: '*' });
      await store.delete('a');
      await store.put('a', 'new', { ifNoneMatch: '*' });
      await contains(store, { a: 'new' });
    },
  },
  {
    id: 'conditions-stream',
    rule: 'Conditions also hold for a put of a stream.',
    needs: ['conditionalWrites'],
    async run(store) {
      const { etag } = await store.put('a', 'one');
      await store.put('a', 'two');
      for (const condition of [{ ifNoneMatch: '*' } as const, { ifMatch: etag }]) {
        const put = store.put('a', chunked(Buffer.from('new'), 1), condition);
        await fails(`a put with ${Object.keys(condition)}`, put, 'PreconditionFailed');
      }
      await contains(store, { a: 'two' });
    },
  },
  {
    id: 'if-match-overtaken',
    rule: 'ifMatch is checked when the put takes effect, so a write made during its upload is not lost.',
    needs: ['conditionalWrites'],
    async run(store) {
      const { etag } = await store.put('a', 'old');
      let rival: Promise<unknown> = Promise.resolve();
      async function* body(): AsyncGenerator<string> {
        yield 'slow';
        rival = store.put('a', 'rival');
        const waiting = new AbortController();
        // A provider may also make the rival wait for this put. The rival's text stays either way.
        await Promise.race([rival.catch(() => {}), delay(1000, undefined, { signal: waiting.signal })]);
        waiting.abort();
        yield 'ly';
      }
      await store
        .put('a', body(), { ifMatch: etag })
        .catch((error: unknown) => fails('the slow put', Promise.reject(error), 'PreconditionFailed'));
      await rival;
      same('the text', await store.text('a'), 'rival');
    },
  },
  {
    id: 'refused-keeps-info',
    rule: "A put whose condition fails leaves the object's metadata, etag and time as they were.",
    needs: ['conditionalWrites', 'metadata'],
    async run(store) {
      await store.put('a', 'old', { metadata: { version: 'old' } });
      const before = await store.head('a');
      const put = store.put('a', 'new', { ifNoneMatch: '*', metadata: { version: 'new' } });
      await fails('the put', put, 'PreconditionFailed');
      same('the info', await store.head('a'), before);
    },
  },
];
