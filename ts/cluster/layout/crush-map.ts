import type { Erasure } from './layout.js';

/** What the shards or copies of one object are kept apart by. `group` is a share of one host's drives. */
export type Bucket = 'osd' | 'group' | 'host';

const BUCKETS: Bucket[] = ['osd', 'group', 'host'];

export const ruleName = (what: 'shards' | 'copies', by: Bucket): string => `${what}_by_${by}`;

/** With Ceph's default of 50 tries, a small cluster whose every drive is needed leaves some shards without a place. */
const TRIES = 250;

const TYPES = [...BUCKETS, 'chassis', 'rack', 'row', 'room', 'datacenter', 'zone', 'region', 'root'];

/** The monitor tries a rule at every size that it allows before it makes a pool, and gives up after five seconds. */
function rule(what: 'shards' | 'copies', by: Bucket, size: number, id: number): string {
  return `rule ${ruleName(what, by)} {
  id ${id}
  type ${what === 'shards' ? 'erasure' : 'replicated'}
  min_size ${size}
  max_size ${size}
  step set_chooseleaf_tries 5
  step set_choose_tries ${TRIES}
  step take default
  step ${by === 'osd' ? 'choose' : 'chooseleaf'} ${what === 'shards' ? 'indep' : 'firstn'} 0 type ${by}
  step emit
}`;
}

/** The map of a new cluster, for crushtool: Ceph's default tunables, a level between drive and host, and every rule. */
export function firstCrushMap({ dataShards, parityShards }: Erasure): string {
  return `tunable choose_local_tries 0
tunable choose_local_fallback_tries 0
tunable choose_total_tries 50
tunable chooseleaf_descend_once 1
tunable chooseleaf_vary_r 1
tunable chooseleaf_stable 1
tunable straw_calc_version 1
tunable allowed_bucket_algs 54
${TYPES.map((name, id) => `type ${id} ${name}`).join('\n')}
root default {
  id -1
  alg straw2
  hash 0
}
${BUCKETS.map((by, index) => rule('copies', by, parityShards + 1, index)).join('\n')}
${BUCKETS.map((by, index) => rule('shards', by, dataShards + parityShards, BUCKETS.length + index)).join('\n')}
`;
}
