import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { SyncState } from '../../ts/s3cli/sync/sync-state.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { BOTH, before, DELETE, machine, patchFs, stored } from './sync-support.js';

async function twoMachines() {
  const here = await machine({}, { a: 'v1', other: 'x' });
  const there = await machine({ store: here.store });
  await here.sync(BOTH);
  await there.sync(BOTH);
  return { here, there, store: here.store };
}

const contents = (tree) => Object.values(tree).sort();

tap.test('a conflict keeps both versions on every side', async () => {
  const { here, there, store } = await twoMachines();
  here.write('a', 'v2');
  there.write('a', 'v3');
  await here.sync(BOTH);
  const [{ action, keptAs }] = (await there.sync(BOTH)).steps;
  await here.sync(BOTH);
  const both = { a: 'v2', [keptAs]: 'v3', other: 'x' };
  expect([action, here.tree(), there.tree(), await stored(store)]).toEqual(['conflict', both, both, both]);
});

tap.test('an edit wins over a deletion, whichever is synced first', async () => {
  for (const editFirst of [true, false]) {
    const { here, there } = await twoMachines();
    here.write('a', 'v2');
    there.remove('a');
    for (const each of editFirst ? [here, there] : [there, here, there]) await each.sync(BOTH, DELETE);
    expect([here.tree().a, there.tree().a]).toEqual(['v2', 'v2']);
  }
});

tap.test('a deletion waits for --delete', async () => {
  const { here } = await twoMachines();
  here.remove('a');
  expect((await here.sync(BOTH)).changes).toEqual([]);
  expect((await here.sync(BOTH, DELETE)).changes).toEqual(['delete-remote a']);
});

const RACES = {
  'an upload': ({ here, store }) => [here.write('a', 'v2'), before(store, 'put', 'p/a', () => store.put('p/a', 'v3'))],
  'an upload without conditional writes': ({ here, store }) => {
    store.capabilities = { ...store.capabilities, conditionalWrites: false };
    here.write('a', 'v2');
    before(store, 'head', 'p/a', () => store.put('p/a', 'v3'));
  },
  'a download': async ({ here, store }) => {
    await store.put('p/a', 'v2 longer');
    before(store, 'get', 'p/a', () => here.write('a', 'v3'));
  },
  'a deletion': ({ here, store }) => [here.remove('a'), before(store, 'head', 'p/a', () => store.put('p/a', 'v3'))],
  'the last step of a deletion': ({ here, store }) => [
    here.remove('a'),
    before(store, 'delete', 'p/a', () => store.put('p/a', 'v3')),
  ],
};
for (const [name, arrange] of Object.entries(RACES)) {
  tap.test(`a change during ${name} is reported and kept`, async () => {
    const { here, store } = await twoMachines();
    await arrange({ here, store });
    expect((await here.sync(BOTH, DELETE)).errors).toEqual(['ChangedDuringSync']);
    expect((await here.sync(BOTH, DELETE)).code).toEqual(0);
    expect(contents(here.tree())).toContain('v3');
    expect(await stored(store)).toEqual(here.tree());
  });
}

tap.test("an upload that lands between another machine's check and its delete is sent again", async () => {
  const { here, there, store } = await twoMachines();
  const remove = store.delete.bind(store);
  // A service that ignores the condition.
  store.delete = (key) => remove(key);
  here.remove('a');
  there.write('a', 'v2');
  before(store, 'delete', 'p/a', () => there.sync(BOTH, DELETE));
  await here.sync(BOTH, DELETE);
  expect((await there.sync(BOTH, DELETE)).changes).toEqual(['upload a']);
  expect(await stored(store, '.s3cli/')).toEqual({});
});

tap.test('an edit that leaves the size and every time as they were is seen', async () => {
  const now = Date.now() + 60_000;
  for (const name of ['lstatSync', 'fstatSync']) {
    patchFs(name, (real) => (...args) => {
      const stats = real(...args);
      return typeof stats?.mtimeMs === 'number' ? Object.assign(stats, { mtimeMs: now, ctimeMs: now }) : stats;
    });
  }
  const { here } = await twoMachines();
  here.write('a', 'v2');
  expect((await here.sync(BOTH)).changes).toEqual(['upload a']);
});

tap.test('old files are not read again, a large one goes up whole, and an edit is still seen', async () => {
  const age = (stats) => Object.assign(stats, { mtimeMs: stats.mtimeMs - 1e5, ctimeMs: stats.ctimeMs - 1e5 });
  for (const name of ['lstatSync', 'fstatSync']) {
    patchFs(name, (real) => (...args) => {
      const stats = real(...args);
      return typeof stats?.mtimeMs === 'number' ? age(stats) : stats;
    });
  }
  const here = await machine({}, { a: 'v1', large: 'x'.repeat(1_500_000) });
  await here.sync(BOTH);
  const opened = [];
  patchFs(
    'openSync',
    (real) =>
      (path, ...rest) =>
        opened.push(String(path)) && real(path, ...rest),
  );
  here.write('a', 'v22');
  expect((await here.sync(BOTH)).changes).toEqual(['upload a']);
  expect(opened).not.toContain(join(here.dir, 'large'));
  expect((await here.store.head('p/large')).size).toEqual(1_500_000);
});

tap.test('a lost, damaged or foreign state deletes and overwrites nothing', async () => {
  const faults = [
    (file) => fs.rmSync(file),
    (file) => fs.truncateSync(file, 120),
    (file) => fs.writeFileSync(file, fs.readFileSync(file, 'utf8').replace('"a"', '"b"')),
    (file, there) => fs.copyFileSync(there.stateFile(), file),
  ];
  for (const spoil of faults) {
    const { here, there, store } = await twoMachines();
    here.remove('other');
    here.write('a', 'v2');
    spoil(here.stateFile(), there);
    expect((await here.sync(BOTH, DELETE)).changes).toEqual(['conflict a', 'download other']);
    expect(contents(await stored(store))).toEqual(['v1', 'v2', 'x']);
  }
});

tap.test('a stored state of version 1 opens, and a newer one is refused', async () => {
  const { home } = await machine();
  const state = new SyncState(home, ['file:/data/notes/', 'AWS/bucket/notes/']);
  const sample = fs.readFileSync(new URL('../formats/sync-state/v1.jsonl', import.meta.url), 'utf8');
  fs.mkdirSync(dirname(state.location), { recursive: true });
  fs.writeFileSync(state.location, sample);
  expect(state.load()).toBeUndefined();
  expect(state.files.get('a.txt')).toMatchObject({ settled: true, doubt: 'remote' });
  fs.writeFileSync(state.location, sample.replace('"version":1', '"version":2'));
  expect(() => state.load()).toThrow(/newer/);
});

tap.test('an edit that is undone after a killed sync had sent it is not taken for no edit', async () => {
  const { here, store } = await twoMachines();
  here.write('a', 'v2');
  let atKill: Buffer;
  before(store, 'put', 'p/a', () => {
    atKill = fs.readFileSync(here.stateFile());
  });
  await here.sync(BOTH);
  fs.writeFileSync(here.stateFile(), atKill);
  here.write('a', 'v1');
  await here.sync(BOTH);
  expect(contents(await stored(store))).toEqual(['v1', 'v2', 'x']);
});

tap.test("a second sync of a folder is refused, and a dead one's lock is not in the way", async () => {
  const { here, store } = await twoMachines();
  here.write('a', 'v2');
  const seen = {};
  before(store, 'put', 'p/a', async () => {
    seen.lock = fs.readdirSync(here.stateFolder).find((name) => name.endsWith('.lock'));
    seen.errors = (await here.sync(BOTH)).errors;
  });
  expect([(await here.sync(BOTH)).code, seen.errors]).toEqual([0, ['SyncRunning']]);
  fs.writeFileSync(join(here.stateFolder, seen.lock.replace(`.${process.pid}.`, '.2147483644.')), '');
  expect((await here.sync(BOTH)).code).toEqual(0);
});

tap.test('an unmounted folder, or another in its place, deletes nothing', async () => {
  const { here } = await twoMachines();
  fs.renameSync(here.dir, `${here.dir}.away`);
  expect((await here.sync(BOTH, DELETE)).errors).toEqual(['EmptySide']);
  fs.mkdirSync(here.dir);
  expect((await here.sync(BOTH, DELETE)).errors).toEqual(['EmptySide']);
  here.write('stray', 's');
  expect((await here.sync(BOTH, DELETE)).changes).toEqual(['download a', 'download other', 'upload stray']);
});

tap.test('a disk that was mounted within the folder and is gone deletes nothing', async () => {
  const here = await machine({}, { a: '1', 'disk/b': '2' });
  let mounted = true;
  patchFs('lstatSync', (real) => (path, options) => {
    const stats = real(path, options);
    return mounted && path === join(here.dir, 'disk') ? Object.assign(stats, { dev: -1 }) : stats;
  });
  await here.sync(BOTH);
  mounted = false;
  here.remove('disk/b');
  expect(await here.sync(BOTH, DELETE)).toMatchObject({ changes: [], errors: ['EmptySide'] });
});

export default tap.start();
