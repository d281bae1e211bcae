/** The parts of Ceph's JSON answers that we read. Each is named for its command. */

export interface QuorumStatus {
  quorum_names: string[];
  quorum_leader_name: string;
  monmap: { mons: { name: string; public_addrs: { addrvec: { type: string; addr: string }[] } }[] };
}

export interface OsdDump {
  /** `state` has `new` until the drive first comes up. */
  osds: { osd: number; uuid: string; up: 0 | 1; in: 0 | 1; state: string[] }[];
  pools: {
    pool: number;
    pool_name: string;
    size: number;
    min_size: number;
    pg_num: number;
    crush_rule: number;
    erasure_code_profile: string;
  }[];
  pg_temp: unknown[];
}

export interface CrushDump {
  buckets: { id: number; name: string; type_name: string; items: { id: number }[] }[];
  rules: { rule_id: number; rule_name: string }[];
}

export interface Status {
  health: { checks: Record<string, { summary: { message: string } }> };
  mgrmap: { available: boolean };
  pgmap: {
    degraded_objects?: number;
    misplaced_objects?: number;
    recovering_bytes_per_sec?: number;
  };
}

export interface Df {
  stats: { total_bytes: number; total_used_raw_bytes: number };
  pools: { name: string; stats: { stored: number; max_avail: number } }[];
}

export interface OsdDf {
  nodes: { id: number; kb_used: number }[];
}

export interface PlacementGroup {
  pgid: string;
  /** Such as `active+clean`. */
  state: string;
  acting: number[];
  last_deep_scrub_stamp: string;
  stat_sum: { num_object_copies: number };
}

export interface PgLs {
  pg_stats?: PlacementGroup[];
}
