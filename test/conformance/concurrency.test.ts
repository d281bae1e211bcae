import { setImmediate as turn } from 'node:timers/promises';
import { openStore, StorageError } from '../../ts/storage/index.js';
import { concurrency } from '../../ts_tapbundle/conformance/cases/concurrency.js';
import { runCases } from '../../ts_tapbundle/conformance/run-cases.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { scratchFolder } from '../storage/scratch-folder.js';
import { bytesOf, memoryWith } from './memory-with.js';

const missing = () => undefined;

const writesInPlace = (sound) => ({
  async put(key, body, options) {
    const bytes = await bytesOf(body);
    await sound.put(key, bytes.subarray(0, bytes.length >> 1), options);
    await turn();
    return sound.put(key, bytes, options);
  },
});

const checksThenWrites = (sound) => ({
  async put(key, body, { ifMatch, ifNoneMatch, ...options }) {
    const old = await sound.head(key, {}).catch(missing);
    if ((ifNoneMatch && old) || (ifMatch && old?.etag !== ifMatch)) throw new StorageError('PreconditionFailed', 'No.');
    await turn();
    return sound.put(key, body, options);
  },
});

/** Keeps a list of its keys, which these methods read, change and write back without a lock. */
const racyIndex = (racy) => (sound) => {
  let index = new Set();
  const edit = async (name, change) => {
    if (name !== racy) return void change(index);
    const copy = new Set(index);
    await turn();
    change(copy);
    index = copy;
  };
  return {
    put: (key, ...rest) => edit('put', (keys) => keys.add(key)).then(() => sound.put(key, ...rest)),
    copy: (from, to, options) => edit('copy', (keys) => keys.add(to)).then(() => sound.copy(from, to, options)),
    delete: (key) => edit('delete', (keys) => keys.delete(key)).then(() => sound.delete(key)),
    async list(options) {
      const page = await sound.list(options);
      return { ...page, objects: page.objects.filter(({ key }) => index.has(key)) };
    },
  };
};

const sharesOneSpool = (nameOf) => (sound) => {
  const spools = new Map();
  return {
    async put(key, body, options) {
      if (body instanceof Uint8Array) return sound.put(key, body, options);
      spools.set(nameOf(key), []);
      for await (const chunk of body) spools.get(nameOf(key)).push(chunk);
      return sound.put(key, Buffer.concat(spools.get(nameOf(key))), options);
    },
  };
};

const deletesFirst = (sound) => ({
  put: (key, ...rest) =>
    sound
      .delete(key)
      .then(turn)
      .then(() => sound.put(key, ...rest)),
});

/** The case that must catch it, what the provider does, and the bug. */
const FAULTS = [
  ['no-torn-read', 'writes in place', writesInPlace],
  [
    'no-torn-read',
    'stores metadata after the bytes',
    (sound) => ({
      async put(key, body, options) {
        await sound.put(key, body, { metadata: (await sound.head(key, {}).catch(missing))?.metadata });
        await turn();
        return sound.put(key, body, options);
      },
    }),
  ],
  [
    'no-torn-stream',
    'fetches each chunk of a download anew',
    (sound) => ({
      async get(key) {
        const info = await sound.head(key, {});
        async function* chunks() {
          for (let start = 0; start < info.size; start += 65_536) {
            yield (await sound.get(key, { range: { start, end: Math.min(start + 65_536, info.size) - 1 } })).body;
          }
        }
        return { info, body: chunks() };
      },
    }),
  ],
  [
    'no-step-back',
    'lets a slow read fill its cache after a write has cleared it',
    (sound) => {
      const cache = new Map();
      return {
        put: (key, ...rest) =>
          turn()
            .then(() => sound.put(key, ...rest))
            .finally(() => cache.delete(key)),
        async get(key, options) {
          if (!cache.has(key)) cache.set(key, await sound.get(key, options).then((object) => turn(object)));
          return cache.get(key) ?? sound.get(key, options);
        },
      };
    },
  ],
  ['never-missing', 'deletes before it writes', deletesFirst],
  ['streams-one-key', 'names its temporary file after the key', sharesOneSpool((key) => key)],
  [
    'streams-many-keys',
    'names its temporary file after the last part of the key',
    sharesOneSpool((key) => key.split('/').pop()),
  ],
  ['one-creator', 'checks a condition and writes later', checksThenWrites],
  ['one-replacer', 'checks a condition and writes later', checksThenWrites],
  ['no-lost-update', 'checks a condition and writes later', checksThenWrites],
  ['parallel-writes', 'loses index entries among puts', racyIndex('put')],
  ['parallel-deletes', 'loses index entries among deletes', racyIndex('delete')],
  ['parallel-copies', 'loses index entries among copies', racyIndex('copy')],
  [
    'copy-during-overwrite',
    'copies metadata and bytes in two steps',
    (sound) => ({
      put: (...args) => turn().then(() => sound.put(...args)),
      async copy(from, to) {
        const { metadata } = await sound.head(from, {});
        await turn();
        return sound.copy(from, to, { replace: { metadata } });
      },
    }),
  ],
  [
    'put-against-delete',
    'changes its index and its objects in two steps',
    (sound) => {
      const index = memoryWith();
      return {
        put: (key, body, options) =>
          index
            .put(key, body, options)
            .then(() => turn())
            .then(() => sound.put(key, body, options)),
        delete: (key) => index.delete(key).then(() => sound.delete(key)),
        list: index.list,
      };
    },
  ],
  ['list-during-change', 'deletes before it writes', deletesFirst],
  [
    'list-during-change',
    'lists its temporary files',
    (sound) => ({
      async put(key, body, options) {
        await sound.put(`${key}.part`, body, options);
        await turn();
        return sound.copy(`${key}.part`, key, {}).finally(() => sound.delete(`${key}.part`));
      },
    }),
  ],
];

for (const [id, bug, fault] of FAULTS) {
  tap.test(`concurrency.${id} catches a provider that ${bug}`, async () => {
    const [{ status, error }] = await runCases(() => memoryWith(fault), { only: [`concurrency.${id}`] });
    expect(status).toEqual('failed');
    expect(error.actual).not.toInclude('Unknown');
  });
}

tap.test('every case has a faulty provider that it catches', async () => {
  expect([...new Set(FAULTS.map(([id]) => id))]).toEqual(concurrency.map(({ id }) => id));
});

tap.test('a sound provider passes however its calls are delayed and reordered', async () => {
  for (let seed = 1; seed <= 20; seed++) {
    let state = seed;
    const dawdle = async () => {
      state = (state * 48_271) % 2_147_483_647;
      for (let turns = state % 7; turns > 0; turns--) await turn();
    };
    const delayed = (sound) =>
      Object.fromEntries(
        ['put', 'get', 'head', 'delete', 'deleteMany', 'list', 'copy'].map((name) => [
          name,
          (...args) =>
            dawdle()
              .then(() => sound[name](...args))
              .finally(dawdle),
        ]),
      );
    const outcomes = await runCases(() => memoryWith(delayed), { only: ['concurrency'] });
    expect(outcomes.filter(({ status }) => status !== 'passed')).toEqual([]);
  }
});

tap.test('fs passes every case', async () => {
  const outcomes = await runCases(() => openStore({ provider: 'fs', root: scratchFolder() }), {
    only: ['concurrency'],
  });
  expect(outcomes.filter(({ status }) => status !== 'passed')).toEqual([]);
});

export default tap.start();
