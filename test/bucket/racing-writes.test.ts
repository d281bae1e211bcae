import { fork } from 'node:child_process';
import { once } from 'node:events';
import { Readable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { onEveryStore } from './on-every-store.js';

const script = fileURLToPath(new URL('racing-bucket-writer.mjs', import.meta.url));
let racers = [];

tap.beforeAll(() => {
  racers = Array.from({ length: 20 }, (_, n) => fork(script, [String(n)], { execArgv: [] }));
});
tap.afterAll(() => {
  for (const racer of racers) racer.kill();
});

const tellAll = (message) =>
  Promise.all(
    racers.map(async (racer) => {
      racer.send(message);
      return (await once(racer, 'message'))[0];
    }),
  );

onEveryStore(
  'of twenty processes that put, stream, copy or move to one path, exactly one wins',
  async ({ bucket, target }) => {
    expect(await tellAll({ step: 'open', target, name: bucket.name })).toEqual(Array(20).fill('done'));
    let winner = -1;
    for (const step of ['put', 'stream', 'copy', 'move']) {
      const outcomes = await tellAll({ step });
      expect(outcomes.toSorted()).toEqual(['done', ...Array(19).fill('taken')]);
      winner = outcomes.indexOf('done');
      expect(String(await bucket.fastGet({ path: step }))).toEqual(String(winner));
    }
    const losers = racers.map((_, n) => `sources/${n}`).toSpliced(winner, 1);
    expect(await bucket.listAllObjectsArray('sources/')).toEqual(losers.sort());
  },
  ['fs', 's3'],
);

onEveryStore('of three uploads that are all several parts in, exactly one wins', async ({ bucket }) => {
  let arrivals = 0;
  let open = () => {};
  const gate = new Promise((resolve) => {
    open = resolve;
  });
  async function* body(n) {
    yield Buffer.alloc(9 * 1024 * 1024, n);
    yield Buffer.alloc(1, n);
    if (++arrivals === 3) open();
    await gate;
  }
  const upload = (n) =>
    bucket.fastPutStream({ path: 'big', readableStream: Readable.from(body(n), { highWaterMark: 0 }) });
  const outcomes = (await Promise.allSettled([0, 1, 2].map(upload))).map(({ reason }) => reason?.code ?? 'won');
  expect(outcomes.toSorted()).toEqual(['PreconditionFailed', 'PreconditionFailed', 'won']);
  expect((await bucket.fastGet({ path: 'big' })).at(-1)).toEqual(outcomes.indexOf('won'));
});

export default tap.start();
