import type { CephClient } from '../ceph/ceph-client.js';
import { gatewayLoginOf, loginOf } from '../ceph/keys.js';
import type { CrushDump, OsdDump, QuorumStatus } from '../ceph/reports.js';
import { ClusterError, codeOf } from '../cluster-error.js';
import { layoutOf } from '../layout/layout.js';
import { drivesPerNode, type Member, type Plan, readRegistry, remove, store } from './registry.js';

/**
 * Takes a dead drive, by its number, or a dead node, by its name, out of the cluster. Refuses while it is needed. Run
 * again after an interruption, it finishes the work.
 */
export async function forget(ceph: CephClient, self: string, what: string): Promise<void> {
  // Only members' drives are given a place. So, read in this order, a drive with a place and no member is half forgotten.
  const { buckets } = await ceph.ask<CrushDump>('osd crush dump');
  const { members, plan, formed } = await readRegistry(ceph);
  const isDrive = /^\d+$/.test(what);
  const isMeant = (node: string | undefined, drive: number): boolean =>
    isDrive ? node !== undefined && drive === Number(what) : node === what;
  const owner = members.find(({ id, drives }) =>
    isDrive ? drives.some((drive) => isMeant(id, drive.id)) : id === what,
  );
  const placed = buckets.flatMap(({ name, items }) => items.filter(({ id }) => isMeant(nodeOfGroup(name), id)));
  const ownBuckets = buckets.filter(
    ({ name, type_name }) => !isDrive && (type_name === 'host' ? name : nodeOfGroup(name)) === what,
  );
  const name = `${isDrive ? 'drive' : 'node'} ${what}`;
  if (!plan || (!owner && placed.length + ownBuckets.length === 0)) {
    throw new ClusterError('InvalidConfig', `The cluster has no ${name}`, '"s3cli cluster status" lists them');
  }
  const gone = [...placed, ...(owner?.drives.filter(({ id }) => isMeant(owner.id, id)) ?? [])].map(({ id }) => id);
  const [{ osds }, quorum] = await Promise.all([
    ceph.ask<OsdDump>('osd dump'),
    ceph.ask<QuorumStatus>('quorum_status'),
  ]);
  const known = osds.filter(({ osd }) => gone.includes(osd));
  const isRunning = !isDrive && (what === self || quorum.quorum_names.includes(what));
  if (isRunning || known.some(({ up }) => up)) {
    throw new ClusterError('ClusterNotReady', `The ${name} is running`, 'Only what is down for good can be forgotten');
  }
  const ids = known.map(({ osd }) => osd);
  const left = owner && isDrive ? { ...owner, drives: owner.drives.filter(({ id }) => !gone.includes(id)) } : undefined;
  const after = members.flatMap((member) => (member === owner ? (left ?? []) : member));
  if (formed) await assertNotNeeded(ceph, name, ids, plan, members, after);

  // The record goes first, or the drives would be put back in their places. A drive without one is never used.
  if (left) await store(ceph, `members/${left.id}`, left);
  else if (owner) await forgetNode(ceph, what, quorum);
  for (const id of ids) await ceph.send('osd purge-actual', { id, yes_i_really_mean_it: true });
  // A node's groups go before the node, whose name theirs begin with.
  const names = ownBuckets.map((bucket) => bucket.name);
  for (const bucket of names.sort().reverse()) await ceph.send('osd crush rm', { name: bucket });
}

const nodeOfGroup = (bucket: string): string | undefined => /^(.+)_group\d+$/.exec(bucket)?.[1];

async function assertNotNeeded(
  ceph: CephClient,
  name: string,
  ids: number[],
  plan: Plan,
  before: Member[],
  after: Member[],
): Promise<void> {
  const help = 'Add a drive or a node in its place, and wait until "s3cli cluster status" says healthy';
  const [was, will] = [before, after].map((members) => layoutOf(plan, drivesPerNode(members)));
  if (!will || (will.survives.nodes === 0 && was?.survives.nodes)) {
    const lost = will ? 'would not survive a lost node' : 'would have fewer drives than an object has shards';
    throw new ClusterError('ClusterNotReady', `Without the ${name}, the cluster ${lost}`, help);
  }
  if (ids.length === 0) return;
  await ceph.send('osd safe-to-destroy', { ids: ids.map(String) }).catch((error: unknown) => {
    if (codeOf(error) !== 'ClusterFailed') throw error;
    throw new ClusterError(
      'ClusterNotReady',
      `Shards are still missing or on the move, so the ${name} may be needed`,
      help,
    );
  });
}

async function forgetNode(ceph: CephClient, id: string, { monmap }: QuorumStatus): Promise<void> {
  if (monmap.mons.some(({ name }) => name === id)) await ceph.send('mon rm', { name: id });
  for (const entity of [loginOf(id), gatewayLoginOf(id), `mgr.${id}`]) await ceph.send('auth rm', { entity });
  await remove(ceph, `members/${id}`);
}
