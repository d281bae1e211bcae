// The manual's steps for a drive or node that has gone, in clusters with nothing spare to heal onto.
import { mkdir, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { expect, tap } from 'tstest-kit/tapbundle';
import { fixtures } from 'tstest-kit/tapbundle_node';
import { expectAllObjects, objects, starterIn, storeOf, until } from './loopback.mjs';

const first = (parityShards) => ({ erasure: { dataShards: 2, parityShards }, healAfterMs: 3000 });
const WELL_PAST_HEALING = 15_000;

const driveStates = ({ nodes }) => nodes.flatMap(({ drives }) => drives.map(({ state }) => state)).join();
const monitors = ({ nodes }) => nodes.map(({ monitor }) => monitor).join();
const isHealthyWith = (states) => (status) => status.state === 'healthy' && driveStates(status) === states;
const forget = async (what, folder) =>
  (await fixtures.s3cli()).run('cluster', 'forget', what, '--yes', '--dir', folder);

async function fill(node) {
  const store = await storeOf(node);
  for (const [key, bytes] of objects) await store.put(key, bytes);
}

tap.test("a lone node's dead drive is replaced, and then another may die", async (tools) => {
  const root = await fixtures.tempDir();
  const start = starterIn(root, tools);
  const on = (...names) => ({ drives: { paths: names.map((name) => join(root, name)), sizeBytes: 2 ** 30 } });
  let node = await start('lone', { ...first(2), ...on('a', 'b', 'c', 'd') });
  await fill(node);
  await node.stop();
  await rm(join(root, 'b'), { recursive: true });

  node = await start('lone', {});
  await until(node, (status) => driveStates(status) === 'up,down,up,up');
  await delay(WELL_PAST_HEALING);
  expect(driveStates(await node.clusterStatus())).toEqual('up,down,up,up');
  expect((await forget('1', join(root, 'lone'))).stderr).toInclude('Add a drive or a node in its place');
  await node.stop();

  node = await start('lone', on('e'));
  await until(node, isHealthyWith('up,out,up,up,up'));
  expect(await forget('1', join(root, 'lone'))).toMatchObject({ exitCode: 0 });
  // The drive's leaving moves shards again, which takes a moment to begin.
  await delay(WELL_PAST_HEALING);
  await until(node, isHealthyWith('up,up,up,up'));
  await node.stop();
  await rm(join(root, 'a'), { recursive: true });
  node = await start('lone', {});
  await until(node, (status) => status.state === 'degraded' && driveStates(status) === 'down,up,up,up');
  await expectAllObjects(await storeOf(node));
});

tap.test('a dead node of three is replaced, and so is one that is destroyed while it runs', async (tools) => {
  const root = await fixtures.tempDir();
  const start = starterIn(root, tools);
  const founder = await start('first', { ...first(1), nodes: 3 });
  const joinToken = await founder.joinToken();
  const second = await start('second', { joinToken });
  await start('third', { joinToken });
  await until(second, (status) => status.state === 'healthy' && monitors(status) === 'up,up,up');
  await fill(second);
  await founder.stop();
  await until(second, (status) => driveStates(status) === 'down,up,up');
  await delay(WELL_PAST_HEALING);
  expect(driveStates(await second.clusterStatus())).toEqual('down,up,up');
  expect((await forget('first', join(root, 'second'))).stderr).toInclude('Add a drive or a node in its place');

  const fourth = await start('fourth', { joinToken: await second.joinToken() });
  await until(fourth, isHealthyWith('out,up,up,up'));
  expect(await forget('first', join(root, 'second'))).toMatchObject({ exitCode: 0 });
  await until(fourth, (status) => status.state === 'healthy' && monitors(status) === 'up,up,up');
  await expectAllObjects(await storeOf(fourth));

  const cli = await fixtures.s3cli();
  expect(await cli.run('cluster', 'destroy', '--yes', '--dir', join(root, 'second'))).toMatchObject({ exitCode: 0 });
  const fifth = await start('fifth', { joinToken: await fourth.joinToken() });
  await until(fifth, (status) => isHealthyWith('out,up,up,up')(status) && monitors(status) === ',up,up,up');
  await expectAllObjects(await storeOf(fifth));
});

tap.test('a drive whose disk is not mounted stays down, and comes up once it is', async (tools) => {
  const root = await fixtures.tempDir();
  const start = starterIn(root, tools);
  const [away, ...paths] = ['away', 'a', 'b', 'c'].map((name) => join(root, name));
  let node = await start('lone', { ...first(1), drives: { paths, sizeBytes: 2 ** 30 } });
  await fill(node);
  await node.stop();
  await rename(paths[0], away);
  await mkdir(paths[0]);

  node = await start('lone', { drives: { paths } });
  expect(driveStates(await node.clusterStatus())).toEqual('down,up,up');
  // This fails if anything was made in the empty folder.
  await rename(away, paths[0]);
  await until(node, isHealthyWith('up,up,up'));
  await expectAllObjects(await storeOf(node));
});

export default tap.start();
