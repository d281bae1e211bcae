import { once } from 'node:events';
import { mkdir, readdir, readFile, writeFile } from 'node:fs/promises';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { formatToken } from '../../ts/cluster/membership/join-token.js';
import { Provisioner } from '../../ts/cluster/node/provision.js';
import { loadConfig, SmartStorage } from '../../ts/server/index.js';
import { fixtures } from '../../ts_tapbundle/fixtures/index.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { cephTest, processesIn } from './with-ceph.js';

async function refusal(config, directory) {
  const storage = { directory: directory ?? (await fixtures.tempDir()), ...config.storage };
  const starting = SmartStorage.createAndStart({
    cluster: {},
    ...config,
    server: { port: 0, silent: true, ...config.server },
    storage,
  });
  const error = await starting.then(
    (started) => started.stop(),
    (thrown) => thrown,
  );
  return `${error?.code}: ${error?.message}`;
}

for (const [config, message] of [
  [{ cluster: { enabled: true, quicPort: 4000 } }, 'cluster.quicPort is replaced by cluster.monitorPort'],
  [{ cluster: { erasure: { parityShards: 0 } } }, 'cluster.erasure.parityShards must be a whole number from 1 to 8'],
  [{ storage: { cleanSlate: true } }, 'only "s3cli cluster destroy" removes its data'],
  [{ auth: { enabled: false } }, 'signatures are always checked'],
  [{ cors: { allowedOrigins: ['*'] } }, 'PutBucketCors'],
  [{ multipart: { expirationDays: 7 } }, 'AbortIncompleteMultipartUpload'],
  [{ limits: { requestTimeout: 5 } }, 'limits, other than maxObjectSize, has no counterpart'],
  [
    { server: { address: '0.0.0.0' }, auth: { credentials: [{ accessKeyId: 'a', secretAccessKey: 'minioadmin' }] } },
    'a secret key is a well-known default',
  ],
]) {
  tap.test(`a setting that a cluster cannot honour is refused with "${message}"`, async () => {
    const said = await refusal(config);
    expect(said).toStartWith('InvalidConfig');
    expect(said).toInclude(message);
  });
}

const token = (fields) =>
  formatToken({
    clusterId: crypto.randomUUID(),
    monitors: ['127.0.0.1:1'],
    name: 'client.join.a',
    key: 'AA==',
    ...fields,
  });

for (const [cluster, message] of [
  [
    { drives: { paths: ['/dev/null', '/dev/zero', '/dev/full'] }, erasure: { dataShards: 2, parityShards: 1 } },
    'is a device, and no device is ever formatted',
  ],
  [{ nodes: 2 }, 'Losing it leaves 6 - 3 = 3, and reading needs 4'],
  [{ seedNodes: ['127.0.0.1:1'] }, 'a new node needs a token too'],
  [{ joinToken: token({ expiresAt: 0 }) }, 'InvalidToken: The join token expired at 1970'],
  [{ nodeId: 'a\n[global]' }, 'cluster.nodeId cannot name a node'],
  [{ address: '0.0.0.0' }, 'cluster.address is not one IPv4 address'],
  [{ heartbeatIntervalMs: 20_000 }, 'at least 3 × 20000 = 60000'],
]) {
  cephTest(`a start is refused with "${message}", and leaves the folder empty`, async () => {
    const directory = await fixtures.tempDir();
    expect(await refusal({ cluster }, directory)).toInclude(message);
    expect([await readdir(directory), processesIn(directory)]).toEqual([[], []]);
  });
}

cephTest('the built fixture refuses such a layout too', async (tools) => {
  // That copy of tapbundle runs no test, so it never removes its folder.
  const before = tmpdir();
  process.env.TMPDIR = await fixtures.tempDir();
  tools.defer(() => (process.env.TMPDIR = before));
  const built = await import(/* tstest-native */ new URL('../../dist/tapbundle_node.js', import.meta.url).href);
  await expect(built.fixtures.s3Cluster({ nodes: 2 })).rejects.toThrow('reading needs 4');
});

cephTest('folders that hold something else are left alone', async () => {
  const [{ directory: embedded }, root] = [await fixtures.s3Server({ disk: true }), await fixtures.tempDir()];
  expect(await refusal({}, embedded)).toInclude("holds the embedded server's data");
  const paths = ['a', 'b', 'c'].map((name) => join(root, name));
  const cluster = { erasure: { dataShards: 2, parityShards: 1 }, drives: { paths } };
  await mkdir(join(paths[1], 'tstest-kit-drive'), { recursive: true });
  await writeFile(join(paths[1], 'tstest-kit-drive/block'), 'data');
  expect(await refusal({ cluster })).toInclude("already holds another node's data");
  expect(await refusal({}, root)).toInclude('has files but no cluster.json');
  expect(await refusal({ cluster: { ...cluster, drives: { paths: [paths[0], paths[2], `${paths[0]}/`] } } })).toInclude(
    'is named twice',
  );
  expect(await readFile(join(paths[1], 'tstest-kit-drive/block'), 'utf8')).toEqual('data');
});

cephTest("a drive cannot be a folder that the node would delete, nor can a resumed start take another's", async () => {
  const directory = await fixtures.tempDir();
  const erasure = { dataShards: 2, parityShards: 1 };
  const paths = ['scratch', 'b', 'c'].map((name) => join(directory, name));
  expect(await refusal({ cluster: { erasure, drives: { paths } } }, directory)).toInclude('needs for itself');

  const store = join(directory, 'b', 'tstest-kit-drive');
  await mkdir(store, { recursive: true });
  await writeFile(join(store, 'block'), 'data');
  const making = new Provisioner({ directory }, undefined, {}).drive({ path: 'b', uuid: 'planned earlier' }, 0);
  await expect(making).rejects.toThrow("already holds another node's data");
  expect(await readdir(store)).toEqual(['block']);
});

cephTest('a port in use is named before anything starts', async (tools) => {
  const other = createServer().listen(0, '127.0.0.1');
  tools.defer(() => other.close());
  await once(other, 'listening');
  const { port } = other.address();
  expect(await refusal({ server: { port } })).toInclude(
    `Port ${port} of 127.0.0.1 is in use. Free it, or change server.port`,
  );
  expect(await refusal({ cluster: { monitorPort: port } })).toInclude('change cluster.monitorPort');
});

tap.test('a file and variables give the cluster section, with units and paths beside the file', async () => {
  const folder = await fixtures.tempDir();
  const file = join(folder, 'node.yaml');
  await writeFile(file, '\ufeffCluster:\r\n  heal_after_ms: 2m\r\n  drives: {paths: [a], size_bytes: 2 GiB}\r\n');
  expect((await loadConfig({ file, env: { S3CLI_SERVE_CLUSTER_NODES: '3' } })).cluster).toEqual({
    healAfterMs: 120_000,
    nodes: 3,
    drives: { paths: [join(folder, 'a')], sizeBytes: 2 ** 31 },
  });
});

tap.test('with cluster.enabled false the embedded server runs, and has no cluster status', async (tools) => {
  const config = { server: { port: 0, silent: true }, storage: { inMemory: true }, cluster: { enabled: false } };
  const server = await SmartStorage.createAndStart(config);
  tools.defer(() => server.stop());
  await expect(server.clusterStatus()).rejects.toThrow('needs a cluster');
});

export default tap.start();
