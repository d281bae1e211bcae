import fs from 'node:fs';
import fc from 'fast-check';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { BOTH, DELETE, machine, stored } from './sync-support.js';

const ARGS = [...BOTH, ...DELETE, '--allow-empty'];
const EDITS = ['write', 'write', 'write', 'delete', 'sync', 'sync', 'sync'];
const FAULTS = ['kill', 'race', 'race', 'together', 'forget'];

const histories = (kinds) =>
  fc.array(
    fc.record({
      kind: fc.constantFrom(...kinds),
      side: fc.nat(2),
      other: fc.nat(2),
      path: fc.constantFrom('a', 'b.txt', 'd/c'),
      calls: fc.nat(2),
    }),
    { minLength: 16, maxLength: 24 },
  );

/** Two machines, and as the third side another tool that writes to the store. Every version has the same size. */
async function world() {
  const first = await machine();
  const { store } = first;
  const machines = [first, await machine({ store })];
  const tool = {
    tree: () => stored(store),
    write: (path, content) => store.put(`p/${path}`, content),
    remove: (path) => store.delete(`p/${path}`),
  };
  let versions = 100;
  return { store, machines, sides: [...machines, tool], nextVersion: () => `v${versions++}` };
}

tap.test('random edits on two machines and the store end exactly as a three-way merge says', async () => {
  const property = fc.asyncProperty(histories(EDITS), async (history) => {
    const { machines, sides, nextVersion } = await world();
    const model = [{}, {}, {}];
    const bases = [{}, {}];
    for (const { kind, side, path } of history) {
      if (kind === 'write') {
        model[side][path] = nextVersion();
        await sides[side].write(path, model[side][path]);
      } else if (kind === 'delete' && model[side][path]) {
        delete model[side][path];
        await sides[side].remove(path);
      } else if (kind === 'sync') {
        const at = side % 2;
        const { code, steps } = await machines[at].sync(ARGS);
        const merged = {};
        for (const name of Object.keys({ ...model[at], ...model[2] })) {
          const [mine, theirs, base] = [model[at][name], model[2][name], bases[at][name]];
          const winner = mine === base ? theirs : theirs === base ? mine : (theirs ?? mine);
          if (winner) merged[name] = winner;
          if (mine && mine !== base && mine !== winner) merged[steps.find((step) => step.path === name).keptAs] = mine;
        }
        [model[at], model[2], bases[at]] = [{ ...merged }, { ...merged }, merged];
        expect([code, machines[at].tree(), await sides[2].tree()]).toEqual([0, merged, merged]);
      }
    }
  });
  await fc.assert(property, { seed: 7, numRuns: 12, endOnFailure: true });
});

tap.test('through kills, races and lost state, only a version that someone replaced or deleted goes', async () => {
  const property = fc.asyncProperty(histories([...EDITS, ...FAULTS]), async (history) => {
    const { store, machines, sides, nextVersion } = await world();
    const [get, put] = [store.get.bind(store), store.put.bind(store)];
    const owed = new Set();
    const write = async (side, path) => {
      const version = nextVersion();
      if (side < 2) {
        owed.delete(machines[side].tree()[path]);
        machines[side].write(path, version);
      } else {
        const old = await get(`p/${path}`).catch(() => undefined);
        const text = await old?.text();
        const condition = old ? { ifMatch: old.etag } : { ifNoneMatch: '*' };
        if (!(await put(`p/${path}`, version, condition).catch(() => undefined))) return;
        owed.delete(text);
      }
      owed.add(version);
    };
    /** Syncs, and runs `action` before the store's call with this number. */
    const interrupted = async (who, calls, action, io = {}) => {
      let count = 0;
      for (const [name, real] of Object.entries({ get, put })) {
        store[name] = async (...args) => {
          if (count++ === calls) await action();
          return real(...args);
        };
      }
      await who.run(['sync', ...ARGS], io);
      Object.assign(store, { get, put });
    };
    for (const each of machines) await each.sync(ARGS);

    for (const { kind, side, other, path, calls } of history) {
      const who = machines[side % 2];
      if (kind === 'write') await write(side, path);
      if (kind === 'delete') {
        const version = (await sides[side].tree())[path];
        owed.delete(version);
        if (version) await sides[side].remove(path);
      }
      if (kind === 'sync') await who.sync(ARGS);
      if (kind === 'together') await Promise.all(machines.map((each) => each.sync(ARGS)));
      if (kind === 'race') await interrupted(who, calls, () => write(other, path));
      if (kind === 'forget') fs.truncateSync(who.stateFile(), calls * 50);
      if (kind === 'kill') {
        const stop = new AbortController();
        let onDisk: Buffer;
        const kill = () => {
          onDisk = fs.readFileSync(who.stateFile());
          stop.abort();
        };
        await interrupted(who, calls, kill, { signal: stop.signal });
        if (onDisk) fs.writeFileSync(who.stateFile(), onDisk);
      }
    }
    for (const each of [...machines, machines[0]]) expect((await each.sync(ARGS)).errors).toEqual([]);
    const end = await stored(store);
    expect(machines.map((each) => each.tree())).toEqual([end, end]);
    expect([...owed].filter((version) => !Object.values(end).includes(version))).toEqual([]);
  });
  await fc.assert(property, { seed: 7, numRuns: 16, endOnFailure: true });
});

export default tap.start();
