import { copyFile, mkdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { cephConf } from '../../ts/cluster/ceph/ceph-conf.js';
import { isPresent, storeOf } from '../../ts/cluster/folder/drive-folder.js';
import { nodeIn } from '../../ts/cluster/index.js';
import { parseToken } from '../../ts/cluster/membership/join-token.js';
import { parseRegistry } from '../../ts/cluster/membership/registry.js';
import { fixtures } from '../../ts_tapbundle/fixtures/index.js';
import { expect, tap } from '../../ts_tapbundle/index.js';

const RECORD = new URL('../formats/cluster-node/version-1-cluster.json', import.meta.url);
const MARKER = new URL('../formats/cluster-node/version-1-drive.json', import.meta.url);
const MONITORS = new URL('../formats/cluster-node/version-1-monitors.json', import.meta.url);
const TOKEN = new URL('../formats/cluster-node/version-1-token.txt', import.meta.url);

const record = await readFile(RECORD, 'utf8');
const credential = { accessKeyId: 'SAMPLE', secretAccessKey: 'sample-secret' };

async function open(content) {
  const directory = await fixtures.tempDir();
  await writeFile(join(directory, 'cluster.json'), content);
  return nodeIn(directory);
}

tap.test("a node's record of version 1 opens, and knows its drive by the marker", async () => {
  const node = await open(record);
  expect(node).toMatchObject({ nodeId: 'node-1', credential, erasure: { dataShards: 2, parityShards: 1 } });
  expect(node.drives.map(({ id, path }) => `${id} ${path}`)).toEqual(['0 drives/1', '1 /srv/disk-b', '2 /srv/disk-c']);
  expect(cephConf(node)).toInclude('beast endpoint=127.0.0.1:21130');
  const drives = node.drives.map((drive) => ({ ...drive, path: 'disk' }));
  const directory = await fixtures.tempDir();
  await mkdir(storeOf(directory, drives[1]), { recursive: true });
  await copyFile(MARKER, join(storeOf(directory, drives[1]), 'drive.json'));
  expect(drives.map((drive) => isPresent(directory, drive))).toEqual([false, true, false]);
  expect(parseToken(await readFile(TOKEN, 'utf8'))).toMatchObject({
    clusterId: node.clusterId,
    monitors: node.monitors,
  });
});

tap.test("the monitors' records of version 1 open", async () => {
  expect(parseRegistry(JSON.parse(await readFile(MONITORS, 'utf8')))).toMatchObject({
    plan: { dataShards: 2, parityShards: 1, nodes: 1, founder: 'node-1' },
    formed: {},
    keys: { wanted: [credential] },
    accounts: { applied: [credential] },
    tuning: { heartbeatTimeoutMs: 30_000, chunkSizeBytes: 4_194_304 },
    members: [{ id: 'node-1', rank: 0, drives: [{ id: 0 }, { id: 1 }, { id: 2, sizeBytes: 2 ** 30 }] }],
    tokens: [{ expiresAt: 1_798_136_126_932 }],
  });
});

tap.test('a record that an editor saved again opens; a damaged or newer one is refused, and not quoted', async () => {
  expect(await open(Buffer.from(`\ufeff${record.replaceAll('\n', '\r\n')}`, 'utf16le'))).toEqual(await open(record));
  await expect(open(record.replace('"version": 1', '"version": 2'))).rejects.toMatchObject({ code: 'NewerFormat' });
  for (const damaged of [record.slice(0, -20), 'null', record.replace('"drives"', '"disks"')]) {
    await expect(open(damaged)).rejects.toThrow(/^Cannot read \S+cluster\.json: it is damaged\. Restore it/);
  }
});

export default tap.start();
