import { randomBytes } from 'node:crypto';
import { Readable } from 'node:stream';
import { setTimeout as delay } from 'node:timers/promises';
import { PutObjectCommand } from '@aws-sdk/client-s3';
import { fixtures } from '../../ts_tapbundle/fixtures/index.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { rot } from './rot.js';
import { cephTest, hasCeph, until } from './with-ceph.js';

const objects = new Map(Array.from({ length: 20 }, (_, index) => [`object-${index}`, randomBytes(index * 40_000 + 1)]));
let cluster = null;

async function expectAllObjects() {
  for (const [key, bytes] of objects)
    expect([key, bytes.equals(await (await cluster.store.get(key)).bytes())]).toEqual([key, true]);
}

tap.beforeAll(async () => {
  if (!hasCeph) return;
  // A loaded machine must not pass for a dead drive. A killed one is noticed at once all the same.
  cluster = await fixtures.s3Cluster({ heartbeatTimeoutMs: 60_000 });
  await Promise.all([...objects].map(([key, bytes]) => cluster.store.put(key, bytes)));
});

cephTest('the fixture serves its store, its client and s3cli from eight drives', async () => {
  const Body = Readable.from([Buffer.from('streamed')]);
  await cluster.client.send(new PutObjectCommand({ Bucket: cluster.bucket, Key: 'a', Body, ContentLength: 8 }));
  expect((await (await fixtures.s3cli(cluster)).run('cat', 'a')).stdout).toEqual('streamed');
  expect((await fetch(`${cluster.url}/${cluster.bucket}/a`)).status).toEqual(403);
  expect(cluster.nodes[0].drives).toEqual([0, 1, 2, 3, 4, 5, 6, 7]);
  expect(await cluster.healed()).toMatchObject({
    erasure: { dataShards: 4, parityShards: 2, writeQuorum: 5, overhead: 0.5 },
    layout: { failureDomain: 'drive', survives: { drives: 2, nodes: 0 } },
    capacity: { rawBytes: 8 * 2 ** 31 },
  });
  await expect(cluster.killDrive(8)).rejects.toThrow('has no drive 8');
});

cephTest('a shard that has rotted on its disk is found by a scrub, and repaired', async () => {
  // Large enough to be written in place, and not through the drive's journal.
  const bytes = randomBytes(2 ** 21);
  objects.set('rotting', bytes);
  await cluster.store.put('rotting', bytes);
  await rot(cluster, bytes.subarray(0, 64));
  expect(await cluster.scrub()).toMatchObject({ damaged: 1, repaired: 1 });
  await cluster.healed();
  await expectAllObjects();
});

cephTest('with two drives killed the cluster heals itself, and then survives a third', async () => {
  await Promise.all([cluster.killDrive(1), cluster.killDrive(4)]);
  const { nodes, data } = await cluster.healed();
  expect(nodes[0].drives.filter(({ state }) => state === 'out').map(({ id }) => id)).toEqual([1, 4]);
  expect(data).toMatchObject({ degradedGroups: 0, pausedGroups: 0 });
  await cluster.killDrive(6);
  await until(async () => (await cluster.status()).state === 'degraded');
  await expectAllObjects();
  // Past healAfterMs and a monitor's tick. With no spare left, the third is not given up.
  await delay(10_000);
  expect((await cluster.status()).nodes[0].drives[6].state).toEqual('down');
  await expect(cluster.healed({ timeoutMs: 0 })).rejects.toThrow('has not healed');
});

export default tap.start();
