import type { CrushDump, Df, OsdDf, OsdDump, PlacementGroup, QuorumStatus, Status } from '../ceph/reports.js';
import { count, describeLayout, type Layout, layoutOf, MONITORS } from '../layout/layout.js';
import { DATA_POOL, misruled, rulesFor } from '../membership/arrange.js';
import { drivesPerNode, type Plan, type Registry } from '../membership/registry.js';
import type { ClusterState, IClusterStatus, IDataStatus, INodeStatus } from './status-shape.js';

export interface Reports {
  registry: Registry;
  quorum: QuorumStatus;
  status: Status;
  df: Df;
  rules: CrushDump['rules'];
  map: OsdDump;
  /** These two come from the manager. */
  groups?: PlacementGroup[];
  usage?: OsdDf;
}

export type Summary = Pick<
  IClusterStatus,
  'state' | 'summary' | 'layout' | 'nodes' | 'capacity' | 'data' | 'healing' | 'warnings'
>;

const MOVING = /recover(y_wait|ing)|backfill(_wait|ing)|peering|activating|repair(?<!failed_repair)/;
const STUCK = /toofull|unfound/;
/** Ceph's checks under which calls wait although every group is active. */
const BLOCKING = ['OSD_FULL', 'POOL_FULL', 'OBJECT_UNFOUND'];

export function unanswered(problem: string): Summary {
  return {
    state: 'unavailable',
    summary: problem,
    layout: null,
    nodes: [],
    capacity: null,
    data: null,
    healing: null,
    warnings: [],
  };
}

/** `waiting` is why this node's gateway does not serve, if it does not. */
export function summarise(reports: Reports, waiting: string | undefined): Summary {
  const { registry, status, df, map, groups } = reports;
  const { plan, members, formed } = registry;
  const nodes = nodesOf(reports);
  const layout = plan && formed ? layoutOf(plan, drivesPerNode(members)) : undefined;
  const pool = df.pools.find(({ name }) => name === DATA_POOL)?.stats;
  const data = groups && formed ? dataOf(groups, reports) : null;
  const isRearranging =
    plan && layout && misruled(map.pools, reports.rules, rulesFor(plan, layout, members.length)).length > 0;
  const blocked = BLOCKING.map((name) => status.health.checks[name]?.summary.message).find(Boolean);
  const anyGroup = (pattern: RegExp): boolean | undefined =>
    groups?.some(({ state }) => pattern.test(state) && !STUCK.test(state));
  const isAboutToMove = isRearranging || map.pg_temp.length > 0 || anyGroup(/remapped/);
  // A move that waits for a drive which is down may never begin.
  const isMoving = anyGroup(MOVING) || (isAboutToMove && drivesDown(nodes) === 0);
  const shardsLeft = data ? data.missingShards + data.misplacedShards : 0;
  const healing =
    data && isMoving
      ? {
          progress: data.shards > 0 ? Math.max(0, 1 - shardsLeft / data.shards) : 1,
          shardsLeft,
          bytesPerSecond: status.pgmap.recovering_bytes_per_sec ?? 0,
        }
      : null;
  const [state, summary]: [ClusterState, string] = formed
    ? stateOf(nodes, data, healing !== null, waiting, blocked)
    : ['forming', `No data is taken yet: ${waiting}`];
  return {
    state,
    summary,
    layout: layout
      ? inForce(layout, describeLayout(plan as Plan, layout, drivesPerNode(members)), reports.quorum)
      : null,
    nodes,
    capacity: pool
      ? {
          rawBytes: df.stats.total_bytes,
          rawUsedBytes: df.stats.total_used_raw_bytes,
          storedBytes: pool.stored,
          availableBytes: pool.max_avail,
        }
      : null,
    data,
    healing,
    warnings: formed ? Object.values(status.health.checks).map((check) => `Ceph: ${check.summary.message}`) : [],
  };
}

/** What a layout promises of nodes also needs the monitors. */
function inForce(
  layout: Layout,
  guarantees: string[],
  { quorum_names: { length: up } }: QuorumStatus,
): Summary['layout'] {
  if (layout.failureDomain === 'drive' || up >= MONITORS) return { ...layout, guarantees };
  return {
    ...layout,
    survives: { ...layout.survives, nodes: Math.min(layout.survives.nodes, up - 1) },
    withoutPause: { ...layout.withoutPause, nodes: 0 },
    guarantees: [...guarantees, `Until ${MONITORS} monitors are up, and not ${up}, losing one stops the cluster.`],
  };
}

function nodesOf({ registry, quorum, map, usage }: Reports): INodeStatus[] {
  const osds = new Map(map.osds.map((osd) => [osd.osd, osd]));
  const used = new Map(usage?.nodes.map(({ id, kb_used }) => [id, kb_used * 1024]));
  return registry.members.map(({ id, address, url, drives: own }) => {
    const drives = own.map(({ id, path, sizeBytes }) => {
      const state = osds.get(id)?.up ? 'up' : osds.get(id)?.in ? 'down' : 'out';
      return { id, path, state, sizeBytes, usedBytes: (state === 'up' ? used.get(id) : null) ?? null } as const;
    });
    const hasMonitor = quorum.monmap.mons.some(({ name }) => name === id);
    const monitor = quorum.quorum_names.includes(id) ? 'up' : hasMonitor ? 'down' : null;
    const isUp = monitor === 'up' || drives.some(({ state }) => state === 'up');
    return { id, address, url, state: isUp ? 'up' : 'down', monitor, drives };
  });
}

/** The manager's word on a group is seconds old, so each is checked against the drives that are up now. */
function dataOf(groups: PlacementGroup[], { map, status }: Reports): IDataStatus {
  const up = new Set(map.osds.filter((osd) => osd.up).map(({ osd }) => osd));
  const pools = new Map(map.pools.map((pool) => [String(pool.pool), pool]));
  const judged = groups.map(({ pgid, state, acting }) => {
    const { size = 0, min_size = 0 } = pools.get(pgid.split('.')[0]) ?? {};
    const live = acting.filter((id) => up.has(id)).length;
    return {
      isPaused: !/\bactive\b/.test(state) || state.includes('stale') || live < min_size,
      isDegraded: /degraded|undersized/.test(state) || live < size,
      isDamaged: state.includes('inconsistent'),
    };
  });
  const expected = map.pools.reduce((total, { pg_num }) => total + pg_num, 0);
  return {
    groups: Math.max(expected, groups.length),
    pausedGroups: judged.filter(({ isPaused }) => isPaused).length + Math.max(0, expected - groups.length),
    degradedGroups: judged.filter(({ isDegraded }) => isDegraded).length,
    damagedGroups: judged.filter(({ isDamaged }) => isDamaged).length,
    shards: groups.reduce((total, { stat_sum }) => total + stat_sum.num_object_copies, 0),
    missingShards: status.pgmap.degraded_objects ?? 0,
    misplacedShards: status.pgmap.misplaced_objects ?? 0,
  };
}

function drivesDown(nodes: INodeStatus[]): number {
  return nodes.flatMap(({ drives }) => drives).filter(({ state }) => state === 'down').length;
}

function stateOf(
  nodes: INodeStatus[],
  data: IDataStatus | null,
  isHealing: boolean,
  waiting?: string,
  blocked?: string,
): [ClusterState, string] {
  const down = drivesDown(nodes);
  const because = down > 0 ? `, with ${count(down, 'drive')} down` : '';
  if (data?.pausedGroups) {
    return [
      'unavailable',
      `Reads and writes wait in ${data.pausedGroups} of ${data.groups} placement groups${because}`,
    ];
  }
  if (blocked) return ['unavailable', `Some calls wait: ${blocked}`];
  if (waiting) return ['unavailable', `This node does not serve: ${waiting}`];
  if (!data) return ['unknown', `The manager does not answer, so shards cannot be counted${because}`];
  if (isHealing) return ['healing', `Shards are being rebuilt or moved${because}`];
  if (data.damagedGroups > 0)
    return ['degraded', `${count(data.damagedGroups, 'placement group')} with damaged shards`];
  if (data.degradedGroups > 0 || down > 0) {
    return ['degraded', `${data.degradedGroups} of ${data.groups} placement groups lack a shard${because}`];
  }
  if (data.misplacedShards > 0) return ['degraded', 'Shards cannot be moved to their places, as when a drive is full'];
  return ['healthy', 'Every object has all its shards'];
}
