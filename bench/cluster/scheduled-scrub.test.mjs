// Waits for Ceph's own schedule, and so is too slow for `npm test`.
import { randomBytes } from 'node:crypto';
import { setTimeout as delay } from 'node:timers/promises';
import { expect, tap } from 'tstest-kit/tapbundle';
import { fixtures } from 'tstest-kit/tapbundle_node';
import { findOnDrive, rot } from '../../test/cluster/rot.ts';

tap.test('a rotten shard is written anew by the scheduled scrub, with no read and no command', async () => {
  const cluster = await fixtures.s3Cluster({ scrubIntervalMs: 30_000, heartbeatTimeoutMs: 60_000 });
  // Large enough to be written in place, and not through the drive's journal.
  const bytes = randomBytes(2 ** 21);
  const start = bytes.subarray(0, 64);
  await cluster.store.put('rotting', bytes);
  const drive = await rot(cluster, start);
  expect(await findOnDrive(drive, start)).toBeUndefined();
  while ((await findOnDrive(drive, start)) === undefined) await delay(5000);
  expect(await cluster.scrub()).toMatchObject({ damaged: 0 });
  expect(bytes.equals(await (await cluster.store.get('rotting')).bytes())).toBeTrue();
});

export default tap.start();
