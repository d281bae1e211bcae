import type { Layout } from '../layout/layout.js';
import type { DaemonStatus } from '../node/daemons.js';

export type ClusterState =
  /** Waiting for the nodes that were planned. It holds no data yet. */
  | 'forming'
  /** Every object has all its shards in their places. */
  | 'healthy'
  /** Shards are being rebuilt or moved, and all data can be read and written. */
  | 'healing'
  /** Shards are missing or damaged and not being rebuilt, and all data can be read and written. */
  | 'degraded'
  /** Some reads and writes wait, or all. */
  | 'unavailable'
  /** The manager, which counts shards, does not answer. */
  | 'unknown';

export interface IDriveStatus {
  id: number;
  path: string;
  /** `out` is down, and given up: its shards go to other drives. */
  state: 'up' | 'down' | 'out';
  sizeBytes: number;
  /** Null unless it is up. */
  usedBytes: number | null;
}

export interface INodeStatus {
  id: string;
  address: string;
  /** Of its gateway. */
  url: string;
  /** Up while its monitor or one of its drives is. */
  state: 'up' | 'down';
  /** Null if it runs none. */
  monitor: 'up' | 'down' | null;
  drives: IDriveStatus[];
}

export interface IDataStatus {
  /** Placement groups: the sets of objects that Ceph places and heals together. */
  groups: number;
  /** Those whose reads and writes wait. */
  pausedGroups: number;
  /** Those that lack a shard. */
  degradedGroups: number;
  /** Those in which a scrub has found damage that is not repaired yet. */
  damagedGroups: number;
  /** These count the copies of indexes and accounts too. */
  shards: number;
  missingShards: number;
  misplacedShards: number;
}

/** The cluster as one node sees it. What needs the monitors or the manager is null, or empty, while they do not answer. */
export interface IClusterStatus {
  state: ClusterState;
  /** The state, with its reason, in a sentence. */
  summary: string;
  clusterId: string;
  nodeId: string;
  /** `overhead` is the extra space for each byte stored: 0.5 for 4+2. A write needs `writeQuorum` shards. */
  erasure: { dataShards: number; parityShards: number; writeQuorum: number; overhead: number };
  /** `guarantees` says the rest in sentences. They hold once the state is `healthy`. */
  layout: (Layout & { guarantees: string[] }) | null;
  nodes: INodeStatus[];
  /** `availableBytes` is how much more can be stored, after the overhead. */
  capacity: { rawBytes: number; rawUsedBytes: number; storedBytes: number; availableBytes: number } | null;
  data: IDataStatus | null;
  /** While shards are rebuilt or moved. `progress` is the share of all shards that are in their places. */
  healing: { progress: number; shardsLeft: number; bytesPerSecond: number } | null;
  warnings: string[];
  /** This node's. */
  daemons: DaemonStatus[];
}
