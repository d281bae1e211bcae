import { forget } from '../../ts/cluster/membership/forget.js';
import { store } from '../../ts/cluster/membership/registry.js';
import { expect, tap } from '../../ts_tapbundle/index.js';

const NODES = ['a', 'b', 'c', 'd', 'e'];
const drivesOf = (node) => [0, 1].map((n) => 2 * NODES.indexOf(node) + n);

/** Stands in for the monitors of five nodes, of which "e" is down. Drive 10 is being made, and has no place yet. */
async function monitors() {
  const state = {
    keys: {},
    osds: [...NODES.flatMap(drivesOf), 10].map((osd) => ({ osd, up: osd < 8 ? 1 : 0 })),
    buckets: NODES.flatMap((node, index) => [
      { name: node, type_name: 'host', items: [{ id: -index - 1 }] },
      { name: `${node}_group0`, type_name: 'group', items: drivesOf(node).map((id) => ({ id })) },
    ]),
  };
  const answers = {
    'config-key dump': () => state.keys,
    'osd crush dump': () => ({ buckets: state.buckets }),
    'osd dump': () => ({ osds: state.osds }),
    quorum_status: () => ({ quorum_names: ['a'], monmap: { mons: [{ name: 'a' }] } }),
  };
  const ceph = {
    state,
    commandsLeft: Number.POSITIVE_INFINITY,
    ask: async (prefix) => structuredClone(answers[prefix]()),
    async send(prefix, { key, id, name }, { input = '' } = {}) {
      if (ceph.commandsLeft-- <= 0) throw new Error('timed out');
      if (prefix === 'config-key set') state.keys[key] = input;
      if (prefix === 'config-key rm') delete state.keys[key];
      if (prefix === 'osd crush rm') state.buckets = state.buckets.filter((bucket) => bucket.name !== name);
      if (prefix !== 'osd purge-actual') return;
      state.osds = state.osds.filter(({ osd }) => osd !== id);
      for (const bucket of state.buckets) bucket.items = bucket.items.filter((item) => item.id !== id);
    },
  };
  await store(ceph, 'plan', { dataShards: 2, parityShards: 1, nodes: 5, founder: 'a' });
  await store(ceph, 'formed', {});
  for (const [rank, id] of NODES.entries()) {
    await store(ceph, `members/${id}`, { id, rank, drives: drivesOf(id).map((drive) => ({ id: drive })) });
  }
  return ceph;
}

for (const [what, drives, buckets] of [
  ['9', [8, 10], ['e', 'e_group0']],
  ['e', [10], []],
]) {
  tap.test(`forgetting "${what}" can break off at any command, and a second run finishes it`, async () => {
    const whole = await monitors();
    whole.commandsLeft = 100;
    await forget(whole, 'a', what);
    const commands = 100 - whole.commandsLeft;
    expect(whole.state.osds.slice(8).map(({ osd }) => osd)).toEqual(drives);
    expect(whole.state.buckets.slice(8).map(({ name }) => name)).toEqual(buckets);
    await expect(forget(whole, 'a', what)).rejects.toThrow('has no');

    for (let done = 0; done < commands; done++) {
      const ceph = await monitors();
      ceph.commandsLeft = done;
      await expect(forget(ceph, 'a', what)).rejects.toThrow('timed out');
      ceph.commandsLeft = commands;
      await forget(ceph, 'a', what);
      expect([done, ceph.state]).toEqual([done, whole.state]);
    }
  });
}

tap.test('a drive that is still being made is not taken for a half-forgotten one', async () => {
  await expect(forget(await monitors(), 'a', '10')).rejects.toThrow('has no drive 10');
});

export default tap.start();
