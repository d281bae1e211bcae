import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { fixtures } from '../../../ts_tapbundle/fixtures/index.js';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { onScopeEnd } from '../../../ts_tapbundle/tap/index.js';
import { type BucketSetting, onEveryStore } from '../on-every-store.js';
import { put, read } from './handles.js';
import type { Order } from './racer.js';

/** One file with the SDK in it, since twenty processes that each resolve its modules take seconds longer. */
const script = join(await fixtures.tempDir(), 'racer.cjs');
await build({
  entryPoints: [fileURLToPath(new URL('racer.ts', import.meta.url))],
  outfile: script,
  bundle: true,
  platform: 'node',
  external: ['chokidar', 'file-type', 'rxjs'],
  logLevel: 'error',
});
const racers = Array.from({ length: 20 }, () => {
  const child = fork(script, { execArgv: [], env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined } });
  const closed = once(child, 'close');
  onScopeEnd(async () => {
    child.kill();
    await closed;
  });
  return { child, closed };
});

function tellAll({ target, bucket }: BucketSetting, action: Order['action'], path: (id: number) => string) {
  return Promise.all(
    racers.map(async ({ child, closed }, id) => {
      child.send({ target, bucket: bucket.name, action, path: path(id), id } satisfies Order);
      return (await Promise.race([once(child, 'message'), closed.then(() => ['died'])]))[0];
    }),
  );
}

async function race(setting: BucketSetting, action: Order['action'], path: (id: number) => string) {
  expect(await tellAll(setting, 'open', path)).toEqual(Array(20).fill('done'));
  return tellAll(setting, action, path);
}

const oneWinner = (code: string) => [...Array(19).fill(code), 'done'];

onEveryStore(
  'of twenty processes that put, stream, copy or move to one path, exactly one wins',
  async (setting) => {
    const { bucket } = setting;
    const sources = racers.map((_, id) => `f${id}`);
    await Promise.all(sources.map((path) => put(bucket, path)));
    expect(await tellAll(setting, 'open', (id) => sources[id])).toEqual(Array(20).fill('done'));
    let winner = -1;
    for (const action of ['put', 'stream', 'copy', 'move'] as const) {
      const outcomes = await tellAll(setting, action, (id) => sources[id]);
      winner = outcomes.indexOf('done');
      expect(outcomes.sort()).toEqual(oneWinner('PreconditionFailed'));
      expect(await read(bucket, action)).toEqual(sources[winner]);
    }
    expect(await bucket.listAllObjectsArray('f')).toEqual(sources.toSpliced(winner, 1).sort());
  },
  ['fs', 's3'],
);

onEveryStore(
  'of twenty processes exactly one takes a new, a released or an expired lock',
  async (setting) => {
    const { bucket } = setting;
    await put(bucket, 'new');
    await (await put(bucket, 'released')).getMetaData();
    await (await (await put(bucket, 'expired')).getMetaData()).setLock({ lock: 'old', expires: Date.now() - 1 });
    for (const path of ['new', 'released', 'expired']) {
      expect((await race(setting, 'lock', () => path)).sort()).toEqual(oneWinner('Locked'));
    }
  },
  ['fs', 's3'],
);

onEveryStore(
  'twenty processes that update one file’s metadata lose nothing',
  async (setting) => {
    await put(setting.bucket, 'f');
    expect(await race(setting, 'note', () => 'f')).toEqual(Array(20).fill('done'));
    const expected = Object.fromEntries(racers.map((_, id) => [`custom_k${id}`, id]));
    expect(JSON.parse(await read(setting.bucket, 'f.metadata'))).toEqual(expected);
  },
  ['fs', 's3'],
);

onEveryStore(
  'of twenty processes that restore to one path one does, and the other files stay in the trash',
  async (setting) => {
    const { bucket } = setting;
    await Promise.all(racers.map(async (_, id) => (await put(bucket, `f${id}`)).delete({ mode: 'trash' })));
    const outcomes = await race(setting, 'restore', (id) => `f${id}`);
    expect(await read(bucket, 'restored')).toEqual(`f${outcomes.indexOf('done')}`);
    expect(outcomes.sort()).toEqual(oneWinner('PreconditionFailed'));
    expect(await (await bucket.getTrash()).list()).toHaveLength(19);
  },
  ['fs', 's3'],
);

export default tap.start();
