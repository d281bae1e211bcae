// Several nodes on loopback, through the library and the fixture.
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { expect, tap } from 'tstest-kit/tapbundle';
import { fixtures } from 'tstest-kit/tapbundle_node';
import { expectAllObjects, objects, starterIn, storeOf, until } from './loopback.mjs';

tap.test('a lone node that holds data grows to four, and then outlives the first', async (tools) => {
  const root = await fixtures.tempDir();
  const start = starterIn(root, tools);
  const first = await start('first', { erasure: { dataShards: 2, parityShards: 1 }, healAfterMs: 5000 });
  const store = await storeOf(first);
  for (const [key, bytes] of objects) await store.put(key, bytes);

  const shortLived = await first.joinToken({ expiresInMs: 1000 });
  const joinToken = await first.joinToken();
  const second = await start('second', { joinToken });
  await expect(start('late', { joinToken: shortLived })).rejects.toThrow('expired');
  expect(await second.clusterStatus()).toMatchObject({
    layout: { failureDomain: 'drive' },
    nodes: [{ monitor: 'up' }, { monitor: null }],
  });
  await start('third', { joinToken });
  const fourth = await start('fourth', { joinToken });
  const monitors = ({ nodes }) => nodes.map(({ monitor }) => monitor).join();
  const grown = await until(fourth, (status) => status.state === 'healthy' && monitors(status) === 'up,up,up,');
  expect(grown.layout).toMatchObject({ failureDomain: 'host', shardsPerNode: 1, survives: { nodes: 1 } });

  await first.stop();
  await expectAllObjects(await storeOf(fourth));
  await until(
    fourth,
    ({ state, nodes }) => state === 'healthy' && nodes[0].drives.every((drive) => drive.state === 'out'),
  );
  const cli = await fixtures.s3cli();
  expect(await cli.run('cluster', 'forget', 'first', '--yes', '--dir', join(root, 'second'))).toMatchObject({
    exitCode: 0,
  });
  await until(fourth, (status) => status.state === 'healthy' && monitors(status) === 'up,up,up');
  await expectAllObjects(await storeOf(second));
});

tap.test('three nodes keep 4+2 data safe through a lost node, but not available', async () => {
  const cluster = await fixtures.s3Cluster({ nodes: 3 });
  const [first, second] = cluster.nodes;
  for (const [key, bytes] of objects) await first.store.put(key, bytes);
  await cluster.killNode(first.id);
  const isNoticed = ({ nodes, data }) => nodes[0]?.state === 'down' && data !== null;
  const { state, layout } = await until({ clusterStatus: cluster.status }, isNoticed);
  expect(state).toEqual('unavailable');
  expect(layout.guarantees.join(' ')).toInclude('safe but not available');
  // Well past healAfterMs. Given up, the node's drives would let the other four pass for a write quorum of five.
  await delay(15_000);
  expect((await cluster.status()).nodes[0].drives.map((drive) => drive.state)).toEqual(['down', 'down']);
  const calls = await Promise.allSettled(
    objects
      .slice(0, 8)
      .flatMap(([key, bytes]) => [
        second.store.get(key, { signal: AbortSignal.timeout(10_000) }),
        second.store.put(`late-${key}`, bytes, { signal: AbortSignal.timeout(10_000) }),
      ]),
  );
  expect(calls.filter(({ status }) => status === 'fulfilled')).toEqual([]);
  await cluster.restartNode(first.id);
  await cluster.healed();
  await expectAllObjects(first.store);
  await cluster.killDrive(second.drives[0]);
  await expectAllObjects(second.store);
  await cluster.restartDrive(second.drives[0]);
  await cluster.healed();
});

export default tap.start();
