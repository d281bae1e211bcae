import type { CephClient } from '../ceph/ceph-client.js';
import type { Erasure, Layout } from '../layout/layout.js';

/** By default Ceph stops giving up drives once a quarter are gone, which a small cluster soon reaches. */
const LEAST_SHARE_IN = 0.3;

/**
 * Ceph's options for when a dead drive is given up. Where its shards have nowhere to go, Ceph would shuffle the others,
 * count two on one drive towards the write quorum, and so acknowledge a write that one more lost drive destroys.
 * `working` is how many drives of each node are not given up.
 */
export function givingUpOptions(erasure: Erasure, layout: Layout, working: number[]): Record<string, string | number> {
  const byNode = layout.failureDomain === 'host';
  const places = working.reduce((sum, drives) => sum + (byNode ? Math.min(drives, layout.shardsPerNode) : drives), 0);
  const isFull = places <= erasure.dataShards + erasure.parityShards;
  return {
    // A whole bucket of this kind is never given up. No bucket is a rack, which is Ceph's default.
    mon_osd_down_out_subtree_limit: isFull && byNode ? 'host' : 'rack',
    // No share is as high as 2.
    mon_osd_min_in_ratio: isFull && !byNode ? 2 : LEAST_SHARE_IN,
  };
}

/** It changes nothing that is already right. */
export async function setMonitorOptions(ceph: CephClient, options: Record<string, string | number>): Promise<void> {
  const current = await ceph.ask<{ section: string; name: string; value: string }[]>('config dump');
  for (const [name, wanted] of Object.entries(options)) {
    const found = current.find((each) => each.section === 'mon' && each.name === name)?.value;
    if (found === wanted || Number(found) === wanted) continue;
    await ceph.send('config set', { who: 'mon', name, value: String(wanted) });
  }
}
