import type { CephClient } from '../ceph/ceph-client.js';
import type { CrushDump, OsdDump } from '../ceph/reports.js';
import { type Bucket, ruleName } from '../layout/crush-map.js';
import { dealDrives } from '../layout/deal-drives.js';
import type { Layout } from '../layout/layout.js';
import { givingUpOptions, setMonitorOptions } from './giving-up.js';
import type { Member, Plan } from './registry.js';

export const DATA_POOL = 'default.rgw.buckets.data';

/**
 * The pools of a gateway, and how many placement groups each starts with. Left to itself it would make each with 32,
 * and keep objects as copies. All but the first hold what erasure coding cannot: indexes, accounts and logs.
 */
const POOLS: [name: string, groups: number, grows: boolean][] = [
  [DATA_POOL, 32, true],
  ['default.rgw.buckets.index', 4, true],
  ['default.rgw.buckets.non-ec', 1, false],
  ['default.rgw.meta', 2, false],
  ['default.rgw.log', 2, false],
  ['default.rgw.control', 1, false],
  ['.rgw.root', 1, false],
];

const TIB = 2 ** 40;
const PROFILE = 'tstest-kit';

interface Rules {
  shards: string;
  copies: string;
}

export function rulesFor(plan: Plan, layout: Layout, nodes: number): Rules {
  const by: Bucket = layout.failureDomain === 'drive' ? 'osd' : layout.shardsPerNode > 1 ? 'group' : 'host';
  const copiesBy = by !== 'osd' && nodes > plan.parityShards ? 'host' : by;
  return { shards: ruleName('shards', by), copies: ruleName('copies', copiesBy) };
}

/**
 * Brings Ceph's placement in line with the members. It changes nothing that is already right. Groups come before
 * rules, so that no rule is ever in force over groups that would let it put too many shards on a node.
 */
export async function arrange(ceph: CephClient, plan: Plan, members: Member[], layout: Layout): Promise<void> {
  const [crush, { osds, pools }] = await Promise.all([
    ceph.ask<CrushDump>('osd crush dump'),
    ceph.ask<OsdDump>('osd dump'),
  ]);
  const parents = new Map(crush.buckets.flatMap(({ name, items }) => items.map(({ id }) => [id, name] as const)));
  const working = new Set(osds.filter((osd) => osd.in).map(({ osd }) => osd));
  for (const { id: host, drives } of members) {
    const now = drives.map(({ id }) => {
      const group = /_group(\d+)$/.exec(parents.get(id) ?? '')?.[1];
      return { id, group: group === undefined ? undefined : Number(group), isIn: working.has(id) };
    });
    const dealt = dealDrives(now, layout.failureDomain === 'host' ? layout.shardsPerNode : 1);
    for (const { id, sizeBytes } of drives) {
      const group = `${host}_group${dealt.get(id)}`;
      if (parents.get(id) === group) continue;
      const args = ['root=default', `host=${host}`, `group=${group}`];
      await ceph.send('osd crush add', { id, weight: sizeBytes / TIB, args });
    }
  }
  for (const [pool, val] of misruled(pools, crush.rules, rulesFor(plan, layout, members.length))) {
    await ceph.send('osd pool set', { pool, var: 'crush_rule', val });
  }
  const workingPerNode = members.map(({ drives }) => drives.filter(({ id }) => working.has(id)).length);
  await setMonitorOptions(ceph, givingUpOptions(plan, layout, workingPerNode));
}

/** The pools that are not yet under the wanted rule, each with that rule. One that an administrator made is left. */
export function misruled(pools: OsdDump['pools'], known: CrushDump['rules'], wanted: Rules): [string, string][] {
  return pools.flatMap(({ pool_name, crush_rule, erasure_code_profile }): [string, string][] => {
    const current = known.find(({ rule_id }) => rule_id === crush_rule)?.rule_name ?? '';
    const rule = erasure_code_profile ? wanted.shards : wanted.copies;
    return /^(shards|copies)_by_/.test(current) && current !== rule ? [[pool_name, rule]] : [];
  });
}

/** Can be run again after an interruption. */
export async function createPools(ceph: CephClient, plan: Plan, members: Member[], layout: Layout): Promise<void> {
  const { dataShards, parityShards } = plan;
  const rules = rulesFor(plan, layout, members.length);
  const profile = [`k=${dataShards}`, `m=${parityShards}`, 'plugin=jerasure', 'technique=reed_sol_van'];
  await ceph.send('osd erasure-code-profile set', { name: PROFILE, profile });
  await Promise.all(
    POOLS.map(async ([pool, groups, grows]) => {
      const isCoded = pool === DATA_POOL;
      // One copy more than may be lost; and a write is acknowledged only when it would survive one more loss.
      const kind = isCoded
        ? { pool_type: 'erasure', erasure_code_profile: PROFILE, rule: rules.shards }
        : { pool_type: 'replicated', rule: rules.copies, size: parityShards + 1 };
      const sizing = { pg_num: groups, pgp_num: groups, pg_num_min: groups, autoscale_mode: grows ? 'on' : 'off' };
      await ceph.send('osd pool create', { pool, ...kind, ...sizing });
      await ceph.send('osd pool set', { pool, var: 'min_size', val: String(isCoded ? dataShards + 1 : 2) });
      await ceph.send('osd pool application enable', { pool, app: 'rgw' });
    }),
  );
}
