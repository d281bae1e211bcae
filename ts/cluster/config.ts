export const DEFAULT_DIRECTORY = '.nogit/cluster';

export interface IClusterConfig {
  /** Default true once the section is there. */
  enabled?: boolean;
  /** Letters, digits and hyphens. By default one is made up at the first start, and kept. */
  nodeId?: string;
  /** The IPv4 address at which other nodes reach this one. Default: `server.address`, or the one that leads to a seed. */
  address?: string;
  /** Default 3300, or a free one if `server.port` is 0. It is kept for good. */
  monitorPort?: number;
  /** On the first node: how many nodes to wait for before any data is taken. Default 1. */
  nodes?: number;
  /** On every other node, for its first start: what `joinToken()` or `s3cli cluster token` gave on a member. */
  joinToken?: string;
  /** `HOST` or `HOST:PORT` of members' monitors, tried beside those that the token names. */
  seedNodes?: string[];
  erasure?: {
    /** Default 4. Fixed at the first start. */
    dataShards?: number;
    /** Default 2. Fixed at the first start. */
    parityShards?: number;
    /** The pieces that an object is cut into before each is coded. Default 4 MiB. */
    chunkSizeBytes?: number;
  };
  drives?: {
    /** Folders, each of which gets one backing file. Default: folders inside `storage.directory`, for trying it out. */
    paths?: string[];
    /** Of each new backing file. Default: an equal share of 80% of the free space, or 4 GiB without `paths`. */
    sizeBytes?: number;
  };
  /** How often drives ask after each other. Default 5,000. */
  heartbeatIntervalMs?: number;
  /** The silence after which a drive counts as down. Default 30,000. */
  heartbeatTimeoutMs?: number;
  /** How long a drive may stay down before its shards are rebuilt on the others. Default 60,000. */
  healAfterMs?: number;
  /** How often every shard is read, checked and repaired. Default 24 hours. */
  scrubIntervalMs?: number;
}

export interface Credential {
  accessKeyId: string;
  secretAccessKey: string;
  userId?: string;
  displayName?: string;
  email?: string;
}

/** What is left out stays as the folder remembers it. */
export interface NodeOptions extends IClusterConfig {
  directory: string;
  gateway?: {
    address?: string;
    /** 0 picks a free one. */
    port?: number;
    /** Called once the folder is this node's. False turns TLS off. */
    tls?: false | ((address: string) => Promise<{ cert: string; key: string; madeByServer?: boolean }>);
    maxObjectSize?: number;
  };
  credentials?: Credential[];
  /** Made as soon as the gateway serves. */
  buckets?: string[];
  log?(level: 'info' | 'warn' | 'error', message: string, fields?: Record<string, unknown>): void;
  /** Gives up a start, and leaves no daemon. */
  signal?: AbortSignal;
}
