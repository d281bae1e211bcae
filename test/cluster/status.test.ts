import { summarise } from '../../ts/cluster/status/summarise.js';
import { expect, tap } from '../../ts_tapbundle/index.js';

/** One node of eight drives and one placement group, on drives 0 to 5. */
function summary({ down = [], out = [], state = 'active+clean', pgmap = {}, waiting, ...rest } = {}) {
  const ids = [0, 1, 2, 3, 4, 5, 6, 7];
  const reports = {
    registry: {
      plan: { dataShards: 4, parityShards: 2, nodes: 1, founder: 'a' },
      formed: {},
      members: [{ id: 'a', drives: ids.map((id) => ({ id, path: `/mnt/${id}`, sizeBytes: 100 })) }],
    },
    quorum: { quorum_names: ['a'], monmap: { mons: [{ name: 'a' }] } },
    status: { health: { checks: {} }, pgmap },
    rules: [],
    df: { stats: {}, pools: [] },
    map: {
      osds: ids.map((osd) => ({ osd, up: +![...down, ...out].includes(osd), in: +!out.includes(osd) })),
      pools: [{ pool: 1, crush_rule: 0, size: 6, min_size: 5, pg_num: 1 }],
      pg_temp: [],
    },
    groups: [{ pgid: '1.0', state, acting: [0, 1, 2, 3, 4, 5], stat_sum: { num_object_copies: 600 } }],
    ...rest,
  };
  return summarise(reports, waiting);
}

for (const [situation, given, state] of [
  ['all is in place', {}, 'healthy'],
  ['a dead drive holds nothing any more', { out: [7] }, 'healthy'],
  ['a drive is down and the manager has not heard yet', { down: [0] }, 'degraded'],
  ['a drive is given up and the manager has not heard yet', { out: [0] }, 'degraded'],
  ['two shards are down and the manager has not heard yet', { down: [0, 1] }, 'unavailable'],
  ['the manager has not heard of a group', { groups: [] }, 'unavailable'],
  ['the manager does not answer', { groups: undefined }, 'unknown'],
  ['a group is not active', { state: 'activating' }, 'unavailable'],
  ["this node's gateway is down", { waiting: 'its gateway has ended' }, 'unavailable'],
  [
    'a drive is full',
    { status: { health: { checks: { OSD_FULL: { summary: { message: 'full' } } } }, pgmap: {} } },
    'unavailable',
  ],
  ['a pool is still under its old rule', { rules: [{ rule_id: 0, rule_name: 'copies_by_host' }] }, 'healing'],
  ['a scrub has found damage', { state: 'active+clean+inconsistent' }, 'degraded'],
  ['a repair has failed', { state: 'active+clean+inconsistent+failed_repair' }, 'degraded'],
  ['shards are being rebuilt', { state: 'active+recovering+degraded' }, 'healing'],
  ['shards are about to move', { state: 'active+clean+remapped' }, 'healing'],
  ['their move waits for a drive that is down', { state: 'active+clean+remapped', down: [7] }, 'degraded'],
  ['they move while a drive is down', { state: 'active+remapped+backfilling', down: [7] }, 'healing'],
  ['there is no room to rebuild them', { state: 'active+degraded+remapped+backfill_toofull' }, 'degraded'],
]) {
  tap.test(`where ${situation}, the cluster is ${state}`, async () => {
    expect(summary(given).state).toEqual(state);
  });
}

tap.test('healing shows how much is left', async () => {
  const pgmap = { degraded_objects: 100, misplaced_objects: 50, recovering_bytes_per_sec: 9 };
  expect(summary({ state: 'active+backfilling', pgmap }).healing).toEqual({
    progress: 0.75,
    shardsLeft: 150,
    bytesPerSecond: 9,
  });
});

tap.test('six nodes are not said to go on through a lost node while a monitor is down', async () => {
  const members = [0, 1, 2, 3, 4, 5].map((id) => ({ id: `n${id}`, drives: [{ id }] }));
  const registry = { plan: { dataShards: 4, parityShards: 2 }, formed: {}, members };
  const layoutWith = (...names) => summary({ registry, quorum: { quorum_names: names, monmap: { mons: [] } } }).layout;
  expect(layoutWith('n0', 'n1', 'n2')).toMatchObject({ survives: { nodes: 2 }, withoutPause: { nodes: 1 } });
  expect(layoutWith('n0', 'n1')).toMatchObject({ survives: { nodes: 1 }, withoutPause: { nodes: 0 } });
});

export default tap.start();
