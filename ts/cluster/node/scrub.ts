import type { CephClient } from '../ceph/ceph-client.js';
import type { PgLs, PlacementGroup } from '../ceph/reports.js';
import { now, pause } from '../ceph/time.js';
import { ClusterError } from '../cluster-error.js';

export interface ScrubReport {
  /** Placement groups, which are the sets of objects that Ceph checks and moves together. */
  checked: number;
  /** Those with a shard that was missing or did not match its checksum. */
  damaged: number;
  repaired: number;
}

/** A drive that is busy with other scrubs, or has restarted, drops the request. */
const ASK_AGAIN = 20_000;

const isDamaged = ({ state }: PlacementGroup): boolean => state.includes('inconsistent');

/** Reads every shard now, and rebuilds those that are damaged. It takes as long as reading all the drives. */
export async function scrub(ceph: CephClient, signal: AbortSignal): Promise<ScrubReport> {
  const list = async (): Promise<PlacementGroup[]> => (await ceph.ask<PgLs>('pg ls')).pg_stats ?? [];

  /** Gives the groups as they are once each has been read anew. */
  async function runOn(groups: PlacementGroup[], command: string): Promise<PlacementGroup[]> {
    const stamps = new Map(groups.map(({ pgid, last_deep_scrub_stamp }) => [pgid, last_deep_scrub_stamp]));
    for (let askedAt = Number.NEGATIVE_INFINITY; ; await pause(500, signal)) {
      const current = (await list()).filter(({ pgid }) => stamps.has(pgid));
      const isBusy = ({ state }: PlacementGroup): boolean => /scrubbing|repair(?<!failed_repair)|recover/.test(state);
      const left = current.filter((group) => group.last_deep_scrub_stamp === stamps.get(group.pgid) || isBusy(group));
      if (left.length === 0) return current;
      if (left.some(({ state }) => /undersized|peered|down|incomplete|stale/.test(state))) {
        throw new ClusterError(
          'ClusterNotReady',
          'Shards cannot be checked while some are down',
          'Wait until the cluster has healed',
        );
      }
      if (now() - askedAt < ASK_AGAIN) continue;
      askedAt = now();
      for (const { pgid } of left.filter((group) => !isBusy(group))) await ceph.send(command, { pgid });
    }
  }

  const checked = await runOn(await list(), 'pg deep-scrub');
  const damaged = checked.filter(isDamaged);
  const after = await runOn(damaged, 'pg repair');
  return {
    checked: checked.length,
    damaged: damaged.length,
    repaired: after.filter((group) => !isDamaged(group)).length,
  };
}
