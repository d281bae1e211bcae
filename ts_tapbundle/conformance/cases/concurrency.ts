import type { PutOptions, StorageErrorCode } from '../../../ts/storage/index.js';
import { chunked, KIB, noise, numberedKeys } from '../bodies.js';
import type { Case } from '../case.js';
import { contains, hasCode, holds, same, sameBytes, show } from '../checks.js';
import type { Sandbox } from '../sandbox.js';

// No case waits for a time, and each accepts every order in which the racing calls could have taken effect.

const RACERS = numberedKeys(6, 'racer ');

/** Waits for every call before it reports the first failure, so that none outlives its case. */
async function all<T>(calls: Promise<T>[]): Promise<T[]> {
  await Promise.allSettled(calls);
  return Promise.all(calls);
}

/** Undefined if the call fails with one of these codes. */
function unless<T>(codes: StorageErrorCode[], call: Promise<T>): Promise<T | undefined> {
  return call.catch((error: unknown) => {
    if (codes.some((code) => hasCode(error, code))) return undefined;
    throw error;
  });
}

/** Makes each call in turn, while two readers look again and again. They stop with the calls, or after `looks`. */
async function watching(calls: (() => Promise<unknown>)[], looks: number, look: () => Promise<void>): Promise<void> {
  for (const call of calls) {
    let isDone = false;
    const keepLooking = async (): Promise<void> => {
      for (let count = 0; count < looks && !isDone; count++) await look();
    };
    const writing = call().finally(() => {
      isDone = true;
    });
    await all([writing, keepLooking(), keepLooking()]);
  }
}

/** The bytes are one of the bodies. If not, the report compares them with the one that they start like. */
function isOneOf(what: string, bytes: Uint8Array, bodies: Uint8Array[]): number {
  const index = Math.max(
    0,
    bodies.findIndex((body) => Buffer.compare(body.subarray(0, 16), bytes.subarray(0, 16)) === 0),
  );
  sameBytes(what, bytes, bodies[index]);
  return index;
}

/** Bodies of different lengths, so that one write's size with another's bytes shows. */
function bodiesOf(count: number, size: number): Uint8Array[] {
  return Array.from({ length: count }, (_, index) => noise(size + index, index + 1));
}

function marked(store: Sandbox, index: number): PutOptions {
  return store.capabilities.metadata ? { metadata: { write: String(index) } } : {};
}

/** Reads a key, and sees that its bytes and metadata come from one write. Gives the number of that write. */
async function readWhole(store: Sandbox, key: string, bodies: Uint8Array[]): Promise<number> {
  const object = await store.get(key);
  const index = isOneOf(`the bytes of ${show(key)}`, await object.bytes(), bodies);
  same('the metadata that came with the bytes', { ...object.metadata }, marked(store, index).metadata ?? {});
  return index;
}

/** Every racer makes the call at once. Exactly one may succeed, and its text must be what stays. */
async function oneWins(
  store: Sandbox,
  key: string,
  call: (racer: string) => Promise<unknown>,
  round = '',
): Promise<void> {
  const results = await all(RACERS.map((racer) => unless(['PreconditionFailed'], call(racer + round))));
  const winners = RACERS.filter((_, index) => results[index] !== undefined);
  holds('the racers that succeeded', winners, 'exactly one', winners.length === 1);
  same('the text that stayed', await store.text(key), winners[0] + round);
}

/** Puts the bodies at once, as streams that pause halfway, so that the uploads overlap. */
async function putInterleaved(store: Sandbox, keys: string[], bodies: Uint8Array[]): Promise<void> {
  async function* halves(body: Uint8Array): AsyncGenerator<Uint8Array> {
    for (const chunk of [body.slice(0, body.length >> 1), body.slice(body.length >> 1)]) {
      yield chunk;
      await new Promise(setImmediate);
    }
  }
  await all(bodies.map((body, index) => store.put(keys[index], halves(body), marked(store, index))));
}

const own = (keys: string[]): Record<string, string> => Object.fromEntries(keys.map((key) => [key, key]));

export const concurrency: Case[] = [
  {
    id: 'no-torn-read',
    rule: 'A read during overwrites gives the bytes and metadata of one write, whole.',
    async run(store) {
      const bodies = bodiesOf(7, 2 * KIB);
      const [first, ...rest] = bodies.map((body, index) => () => store.put('a', body, marked(store, index)));
      await first();
      await watching(rest, 4, async () => void (await readWhole(store, 'a', bodies)));
    },
  },
  {
    id: 'no-torn-stream',
    rule: 'A streamed read during streamed overwrites gives one write whole, or breaks off with an error.',
    async run(store) {
      const bodies = bodiesOf(3, 600 * KIB);
      await store.put('a', bodies[0]);
      const overwrites = bodies.slice(1).map((body) => () => store.put('a', chunked(body, 64 * KIB)));
      await watching(overwrites, 2, async () => {
        const object = await store.get('a');
        const chunks: Uint8Array[] = [];
        const reading = (async (): Promise<Buffer> => {
          for await (const chunk of object) {
            chunks.push(chunk);
            await new Promise(setImmediate);
          }
          return Buffer.concat(chunks);
        })();
        const bytes = await unless(['Incomplete'], reading);
        if (bytes) isOneOf('the streamed bytes', bytes, bodies);
      });
      sameBytes('the bytes after the last write', await store.bytes('a'), bodies[2]);
    },
  },
  {
    id: 'no-step-back',
    rule: 'Once a read has shown a write, no read that starts later shows an earlier one.',
    async run(store) {
      let newest = 0;
      const [first, ...rest] = [0, 1, 2, 3, 4, 5].map((count) => async () => {
        await store.put('a', String(count));
        newest = count;
      });
      await first();
      const look = async (): Promise<void> => {
        const known = newest;
        const text = await store.text('a');
        holds('the text read', text, `write ${known} or a later one`, /^\d$/.test(text) && Number(text) >= known);
        newest = Math.max(newest, Number(text));
      };
      await watching(rest, 3, look);
      await look();
    },
  },
  {
    id: 'never-missing',
    rule: 'A key that is being replaced, by a put, a copy or a move, exists throughout.',
    async run(store) {
      await store.seed(['a', 'b', 'c']);
      const calls = [() => store.put('a', 'new'), () => store.copy('b', 'a'), () => store.move('c', 'a')];
      await watching(calls, 6, async () => same('whether the key exists', await store.exists('a'), true));
    },
  },
  {
    id: 'streams-one-key',
    rule: 'Of racing streamed puts to one key, one stays, whole and with its own metadata.',
    async run(store) {
      const bodies = bodiesOf(4, 32 * KIB);
      await putInterleaved(store, ['a', 'a', 'a', 'a'], bodies);
      await readWhole(store, 'a', bodies);
      same('the stored keys', await store.keys(), ['a']);
    },
  },
  {
    id: 'streams-many-keys',
    rule: 'Streamed puts to different keys at the same time each store their own bytes.',
    async run(store) {
      const keys = ['x/a', 'y/a', 'x/b', 'y/b'];
      const bodies = bodiesOf(keys.length, 32 * KIB);
      await putInterleaved(store, keys, bodies);
      same('the writes that the keys hold', await all(keys.map((key) => readWhole(store, key, bodies))), [0, 1, 2, 3]);
    },
  },
  {
    id: 'one-creator',
    rule: 'Of racing puts and copies with ifNoneMatch, exactly one wins, also on a key that was just deleted.',
    needs: ['conditionalWrites'],
    async run(store) {
      await oneWins(store, 'new/a', (racer) => store.put('new/a', racer, { ifNoneMatch: '*' }));
      await all([store.delete('new/a'), store.seed(RACERS)]);
      await oneWins(store, 'new/a', (racer) => store.copy(racer, 'new/a', { ifNoneMatch: '*' }));
    },
  },
  {
    id: 'one-replacer',
    rule: 'Of racing puts with ifMatch on one etag, exactly one wins, and its body stays.',
    needs: ['conditionalWrites'],
    async run(store) {
      await store.put('a', 'first');
      for (const round of [', round 1', ', round 2']) {
        const { etag } = await store.head('a');
        await oneWins(store, 'a', (racer) => store.put('a', racer, { ifMatch: etag }), round);
      }
    },
  },
  {
    id: 'no-lost-update',
    rule: 'Writers that read an object and replace it with ifMatch never undo each other.',
    needs: ['conditionalWrites'],
    async run(store) {
      const names = [...'wxyz'];
      await store.put('a', '-');
      const append = async (name: string): Promise<void> => {
        // A writer loses only to another's success, so this many tries are enough.
        for (const _ of names) {
          const object = await store.get('a');
          const write = store.put('a', (await object.text()) + name, { ifMatch: object.etag });
          if (await unless(['PreconditionFailed'], write)) return;
        }
      };
      await all(names.map(append));
      same('what the writers appended, sorted', [...(await store.text('a'))].sort().join(''), '-wxyz');
    },
  },
  {
    id: 'parallel-writes',
    rule: 'Parallel puts that create and replace keys in several folders all stay.',
    async run(store) {
      const keys = ['', 'x/', 'x/y/', 'z/'].flatMap((folder) => numberedKeys(3, folder));
      await all(keys.filter((_, index) => index % 3 === 0).map((key) => store.put(key, 'old')));
      await all(keys.map((key) => store.put(key, key)));
      await contains(store, own(keys));
    },
  },
  {
    id: 'parallel-deletes',
    rule: 'Parallel deletes, single and in batches, remove their own keys and lose no put made meanwhile.',
    async run(store) {
      const [doomed, added] = [numberedKeys(8, 'x/old'), numberedKeys(4, 'x/new')];
      await store.seed([...doomed, 'x/kept']);
      const batches = [doomed.slice(3, 7), doomed.slice(5)].map(async (keys) =>
        same('the keys that a batch failed to delete', (await store.deleteMany(keys)).failed, []),
      );
      await all([...batches, ...doomed.slice(0, 4).map((key) => store.delete(key)), store.seed(added)]);
      await contains(store, own([...added, 'x/kept']));
    },
  },
  {
    id: 'parallel-copies',
    rule: 'Parallel copies of one object and moves of others all arrive, each with its own bytes.',
    async run(store) {
      const [copies, moved] = [numberedKeys(4, 'to/copy'), numberedKeys(4, 'from/')];
      await store.seed(['a', ...moved]);
      await all([...copies.map((key) => store.copy('a', key)), ...moved.map((key) => store.move(key, `to/${key}`))]);
      const arrived = [...copies.map((key) => [key, 'a']), ...moved.map((key) => [`to/${key}`, key])];
      await contains(store, { a: 'a', ...Object.fromEntries(arrived) });
    },
  },
  {
    id: 'copy-during-overwrite',
    rule: 'A copy of an object that is being overwritten is one write whole, or fails and stores nothing.',
    async run(store) {
      const bodies = bodiesOf(4, 2 * KIB);
      await store.put('a', bodies[0], marked(store, 0));
      for (const index of [1, 2, 3]) {
        const key = `copy${index}`;
        const [, copied] = await all<unknown>([
          store.put('a', bodies[index], marked(store, index)),
          unless(['PreconditionFailed', 'Incomplete'], store.copy('a', key)),
        ]);
        if (copied) await readWhole(store, key, bodies);
        else same('whether a failed copy exists', await store.exists(key), false);
      }
    },
  },
  {
    id: 'put-against-delete',
    rule: 'When a put races a delete of its key, reads and listings agree afterwards on which came last.',
    async run(store) {
      const keys = numberedKeys(4);
      await store.seed(keys);
      const calls = keys.flatMap((key, index) => {
        const pair = [() => store.put(key, 'new'), () => store.delete(key)];
        return index % 2 === 0 ? pair : pair.reverse();
      });
      await all<unknown>(calls.map((call) => call()));
      const texts = await all(keys.map((key) => unless(['NotFound'], store.text(key))));
      const isSettled = texts.every((text) => text === undefined || text === 'new');
      holds('the texts afterwards', texts, "each 'new' or missing", isSettled);
      const readable = keys.filter((_, index) => texts[index] !== undefined);
      same('the listed keys, against those that can be read', await store.keys(), readable);
    },
  },
  {
    id: 'list-during-change',
    rule: 'A listing during puts and deletes is in order, has each lasting key once, and names no key that never was.',
    async run(store) {
      const named = (suffix: string): string[] => ['a', 'b/a', 'b/b', 'c'].map((stem) => stem + suffix);
      const [doomed, lasting, added] = [named('1'), named('2'), named('3')];
      const known = [...doomed, ...lasting, ...added].sort();
      await store.seed([...doomed, ...lasting]);
      const changes = lasting.map(
        (key, index) => () =>
          all<unknown>([store.delete(doomed[index]), store.put(key, 'again'), store.put(added[index], 'new')]),
      );
      let listings = 0;
      await watching(changes, 2, async () => {
        const listed = await store.keys({ limit: listings++ % 2 === 0 ? 3 : undefined });
        const expected = known.filter((key) => lasting.includes(key) || listed.includes(key));
        same('the keys listed meanwhile', listed, expected);
      });
      same('the keys listed afterwards', await store.keys(), [...lasting, ...added].sort());
    },
  },
];
