import { ClusterError } from '../cluster-error.js';
import type { IClusterConfig } from '../config.js';
import type { CephClient } from './ceph-client.js';

export interface Tuning {
  heartbeatIntervalMs: number;
  heartbeatTimeoutMs: number;
  healAfterMs: number;
  scrubIntervalMs: number;
  chunkSizeBytes: number;
}

export const DEFAULT_TUNING: Tuning = {
  heartbeatIntervalMs: 5000,
  heartbeatTimeoutMs: 30_000,
  healAfterMs: 60_000,
  scrubIntervalMs: 86_400_000,
  chunkSizeBytes: 4 * 2 ** 20,
};

/** Ceph's options for each setting. They count times in whole seconds. */
const OPTIONS: Record<keyof Tuning, string[]> = {
  heartbeatIntervalMs: ['osd_heartbeat_interval'],
  heartbeatTimeoutMs: ['osd_heartbeat_grace'],
  healAfterMs: ['mon_osd_down_out_interval'],
  scrubIntervalMs: ['osd_scrub_min_interval', 'osd_scrub_max_interval', 'osd_deep_scrub_interval'],
  chunkSizeBytes: ['rgw_obj_stripe_size', 'rgw_max_chunk_size'],
};

/** Lays what a configuration sets over the cluster's values. */
export function tuningOf(config: IClusterConfig, current: Tuning): Tuning {
  const given: Partial<Tuning> = { ...config, chunkSizeBytes: config.erasure?.chunkSizeBytes };
  const tuning = { ...current };
  for (const name of Object.keys(OPTIONS) as (keyof Tuning)[]) tuning[name] = given[name] ?? current[name];
  const { heartbeatIntervalMs: interval, heartbeatTimeoutMs: timeout } = tuning;
  if (timeout >= 3 * interval) return tuning;
  throw new ClusterError(
    'InvalidConfig',
    `With a heartbeat every ${interval} ms and a timeout of ${timeout} ms, a late heartbeat takes a working drive down`,
    `Set cluster.heartbeatTimeoutMs to at least 3 × ${interval} = ${3 * interval}, or shorten cluster.heartbeatIntervalMs`,
  );
}

function cephOptionsOf(tuning: Tuning): [option: string, value: number][] {
  return (Object.keys(OPTIONS) as (keyof Tuning)[]).flatMap((name) =>
    OPTIONS[name].map((option): [string, number] => [
      option,
      name.endsWith('Ms') ? Math.ceil(tuning[name] / 1000) : tuning[name],
    ]),
  );
}

/** The monitors hand these to every daemon of every node, running or not. */
export async function applyTuning(ceph: CephClient, tuning: Tuning): Promise<void> {
  const set = ([name, value]: [string, number]): Promise<Buffer> =>
    ceph.send('config set', { who: 'global', name, value: String(value) });
  await Promise.all(cephOptionsOf(tuning).map(set));
}
