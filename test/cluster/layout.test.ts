import fc from 'fast-check';
import { dealDrives } from '../../ts/cluster/layout/deal-drives.js';
import { checkPlan, describeLayout, layoutOf, whyNotFormed } from '../../ts/cluster/layout/layout.js';
import { rulesFor } from '../../ts/cluster/membership/arrange.js';
import { nextMonitors } from '../../ts/cluster/membership/next-monitors.js';
import { startedMembers } from '../../ts/cluster/membership/started-members.js';
import { expect, tap } from '../../ts_tapbundle/index.js';

const code = (dataShards, parityShards) => ({ dataShards, parityShards });
const FOUR_TWO = code(4, 2);

for (const [drives, domain, cap, survives, withoutPause, shards, copies] of [
  [[8], 'drive', 6, 0, 0, 'osd', 'osd'],
  [[4, 4], 'drive', 4, 0, 0, 'osd', 'osd'],
  [[6, 1, 1], 'drive', 6, 0, 0, 'osd', 'osd'],
  [[2, 2, 2], 'host', 2, 1, 0, 'group', 'host'],
  [[4, 4, 1, 1], 'host', 2, 1, 0, 'group', 'host'],
  [[1, 1, 1, 1, 1, 1], 'host', 1, 2, 1, 'host', 'host'],
]) {
  tap.test(`4+2 on nodes with ${drives.join(', ')} drives survives ${survives} lost nodes`, async () => {
    const layout = layoutOf(FOUR_TWO, drives);
    expect(layout).toEqual({
      failureDomain: domain,
      shardsPerNode: cap,
      survives: { drives: 2, nodes: survives },
      withoutPause: { drives: 1, nodes: withoutPause },
    });
    expect(rulesFor(FOUR_TWO, layout, drives.length)).toEqual({
      shards: `shards_by_${shards}`,
      copies: `copies_by_${copies}`,
    });
  });
}

tap.test('no layout claims more than its worst placement gives', async () => {
  const codes = fc.record({
    dataShards: fc.integer({ min: 2, max: 10 }),
    parityShards: fc.integer({ min: 1, max: 4 }),
  });
  const property = fc.property(
    codes,
    fc.array(fc.integer({ min: 1, max: 6 }), { minLength: 1, maxLength: 14 }),
    (erasure, drives) => {
      const { dataShards, parityShards } = erasure;
      const layout = layoutOf(erasure, drives);
      const total = (numbers) => numbers.reduce((sum, each) => sum + each, 0);
      expect(layout === undefined).toEqual(total(drives) < dataShards + parityShards);
      if (!layout) return;
      const held = drives.map((count) => Math.min(count, layout.shardsPerNode)).sort((a, b) => b - a);
      const left = (lost) => dataShards + parityShards - total(held.slice(0, lost));
      expect(total(held)).toBeGreaterThanOrEqual(dataShards + parityShards);
      expect(left(layout.survives.nodes)).toBeGreaterThanOrEqual(dataShards);
      expect(left(layout.withoutPause.nodes)).toBeGreaterThan(dataShards);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 500 });
});

for (const [erasure, nodes, drives, arithmetic] of [
  [FOUR_TWO, 1, 3, '4+2 makes 4 + 2 = 6 shards, each for a drive of its own, and this node has 3 drives'],
  [
    FOUR_TWO,
    2,
    4,
    '4+2 on 2 nodes puts 3 of 6 shards on one. Losing it leaves 6 - 3 = 3, and reading needs 4. Plan at least 3 nodes',
  ],
  [code(2, 1), 2, 2, 'Losing it leaves 3 - 2 = 1, and reading needs 2'],
  [FOUR_TWO, 3, 1, 'then hold 2 × 2 = 4 of 6, and this one has 1 drive. Give it 2 drives, or plan 4 nodes'],
  [code(2, 2), 2, 2, 'leaves 1 of 2 monitors, which is no majority'],
]) {
  tap.test(`a plan is refused with "${arithmetic}"`, async () => {
    expect(() => checkPlan(erasure, nodes, drives)).toThrow(arithmetic);
  });
}

tap.test('a cluster takes no data until its nodes can give what was planned', async () => {
  expect(() => checkPlan(FOUR_TWO, 3, 2)).not.toThrow();
  expect(whyNotFormed(FOUR_TWO, 3, [6, 6])).toEqual('2 of 3 nodes have joined');
  expect(whyNotFormed(FOUR_TWO, 3, [2, 1, 1])).toInclude('needs 6 drives');
  expect(whyNotFormed(FOUR_TWO, 3, [4, 4, 1])).toInclude('hold 2 + 2 + 1 = 5 of 6');
  expect(whyNotFormed(FOUR_TWO, 3, [2, 2, 2])).toBeUndefined();
});

tap.test('three nodes are said to be safe but not available through a lost node', async () => {
  const said = (drives) => describeLayout(FOUR_TWO, layoutOf(FOUR_TWO, drives), drives).join(' ');
  expect(said([4, 4, 4])).toInclude('leaves 6 - 2 = 4 shards: data is safe but not available until that node is back');
  expect(said([4, 4, 4, 4])).toInclude('not available until the other nodes have rebuilt a shard');
  expect(said([1, 1, 1, 1, 1, 1, 1])).not.toInclude('not available');
  expect(said([6])).toInclude('No drive is spare');
});

tap.test('dealing spreads the working drives evenly, and a second deal moves none', async () => {
  const drive = fc.record({ group: fc.option(fc.nat(5), { nil: undefined }), isIn: fc.boolean() });
  const property = fc.property(fc.array(drive, { maxLength: 12 }), fc.integer({ min: 1, max: 4 }), (given, groups) => {
    const drives = given.map((each, id) => ({ ...each, id }));
    const dealt = dealDrives(drives, groups);
    expect(drives.every(({ id }) => dealt.get(id) < groups)).toBeTrue();
    const sizes = Array.from(
      { length: Math.min(groups, drives.length) },
      (_, group) => drives.filter(({ id, isIn }) => isIn && dealt.get(id) === group).length,
    );
    expect(Math.max(...sizes) - Math.min(...sizes)).toBeLessThanOrEqual(1);
    const again = drives.map((each) => ({ ...each, group: dealt.get(each.id) }));
    expect(dealDrives(again, groups)).toEqual(dealt);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

tap.test('a group whose drives have all died gets one from the other', async () => {
  const drives = [0, 0, 1, 1].map((group, id) => ({ id, group, isIn: group === 1 }));
  expect(Object.fromEntries(dealDrives(drives, 2))).toEqual({ 0: 0, 1: 0, 2: 1, 3: 0 });
});

tap.test('monitors are added only on nodes that are alive, and only to make three', async () => {
  const members = ['a', 'b', 'c', 'd'].map((id, drive) => ({ id, drives: [{ id: drive }] }));
  const next = (nodes, monitors, dead) => nextMonitors(members.slice(0, nodes), monitors, (drive) => drive !== dead);
  expect([next(2, ['a']), next(3, ['a'], 1), next(4, ['a', 'b', 'c'])]).toEqual([[], [], []]);
  expect([next(4, ['a']), next(4, ['a', 'b'], 2)]).toEqual([['b', 'c'], ['d']]);
});

tap.test('a drive is placed only once it has been up, and a node once one of its drives has', () => {
  const members = Object.entries({ old: [0, 1], joining: [2, 3], emptied: [] }).map(([id, drives]) => ({
    id,
    drives: drives.map((id) => ({ id })),
  }));
  // The drive 3 was made after this dump.
  const osds = [['exists'], ['exists', 'new'], ['exists', 'new']].map((state, osd) => ({ osd, state }));
  expect(startedMembers(members, osds)).toEqual([
    { id: 'old', drives: [{ id: 0 }] },
    { id: 'emptied', drives: [] },
  ]);
});

export default tap.start();
