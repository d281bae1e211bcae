import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { cp, mkdtemp, readdir, readFile, stat, writeFile } from 'node:fs/promises';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { pathOf } from '../../ts/cluster/ceph/programs.js';
import { readNodeRecord } from '../../ts/cluster/folder/node-record.js';
import { SmartStorage } from '../../ts/server/index.js';
import { fixtures } from '../../ts_tapbundle/fixtures/index.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { cephTest, hasCeph, processesIn, until } from './with-ceph.js';

const BIN = fileURLToPath(new URL('../../s3cli.cjs', import.meta.url));
const EXAMPLE = fileURLToPath(new URL('../../examples/cluster/node.yaml', import.meta.url));
const manual = await readFile(new URL('../../docs/cluster.md', import.meta.url), 'utf8');

const root = await fixtures.tempDir();
// Ceph would split this path at the space and the comma, and expand the rest.
const directory = join(root, 'my node, $name');
const drives = ['a', 'b', 'c'].map((name) => join(root, `disk ${name}`));
const added = join(root, 'disk d');
const FIRST = ['--config', EXAMPLE, '--erasure', '2+1', '--port', '0', '--drive-size', '1GiB'];
FIRST.push(...drives.flatMap((path) => ['--drive', path]));

function start(args, env) {
  const variables = { PATH: process.env.PATH, HOME: root, AWS_EC2_METADATA_DISABLED: 'true', ...env };
  const child = spawn(process.execPath, [BIN, ...args], {
    env: variables,
    cwd: root,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].on('data', (text) => (output[name] += text));
  return { child, output, ended: once(child, 'close').then(([code]) => ({ code, ...output })) };
}

const begin = (args, env) => start(['cluster', ...args, '--dir', directory], env);
const cluster = (...args) => begin(args).ended;

const json = (...args) => resultOf(cluster(...args, '--json'));

async function resultOf(ended) {
  const { stdout, stderr } = await ended;
  if (!stdout) throw new Error(stderr);
  const result = JSON.parse(stdout);
  expect(Object.keys(result).filter((field) => !manual.includes(`\`${field}\``))).toEqual([]);
  return result;
}

const client = (url, [AWS_ACCESS_KEY_ID, AWS_SECRET_ACCESS_KEY], args, env) =>
  start([...args, '--provider', 'ceph', '--endpoint', url, '--bucket', 'photos'], {
    AWS_ACCESS_KEY_ID,
    AWS_SECRET_ACCESS_KEY,
    ...env,
  }).ended;

const keysIn = async (file) => (await readFile(file, 'utf8')).match(/(?<== ).+/g);

/** Variables under which the gateway is this shell script. */
async function withGateway(script) {
  const programs = await mkdtemp(join(root, 'programs-'));
  await writeFile(join(programs, 'radosgw'), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  return { PATH: `${programs}:${process.env.PATH}` };
}

let first = null;
let keys = [];

tap.afterAll(() => hasCeph && cluster('down'));

tap.test('without Ceph, up says how to get it and makes nothing', async () => {
  const { code, stderr } = await begin(['up'], { PATH: root }).ended;
  expect([code, existsSync(directory)]).toEqual([2, false]);
  expect(stderr).toInclude(
    process.platform === 'linux' ? 'apt-get install --no-install-recommends ceph-mon' : 'only on Linux',
  );
});

tap.test('the commands that need a node say that there is none, and serve starts no cluster', async () => {
  for (const name of ['status', 'down', 'destroy']) {
    expect(await cluster(name)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('There is no cluster node in'),
    });
  }
  expect((await cluster('join')).stderr).toInclude('There is no join token');
  expect((await start(['serve', '--config', EXAMPLE]).ended).stderr).toInclude('Start it with "s3cli cluster up"');
});

cephTest('no daemon outlives Ctrl+C during the first up', async () => {
  const { child, ended } = begin(['up', ...FIRST]);
  await until(() => child.exitCode !== null || processesIn(directory).includes('ceph-osd'));
  child.kill('SIGINT');
  expect(await ended).toMatchObject({ code: 130 });
  expect(processesIn(directory)).toEqual([]);
});

cephTest('nor an up that fails, which quotes the daemon that would not start', async () => {
  const { code, stderr } = await begin(['up', ...FIRST], await withGateway('echo "no gateway today" >&2; exit 1'))
    .ended;
  expect(stderr).toInclude('Error: The gateway does not start: no gateway today');
  expect([code, processesIn(directory)]).toEqual([1, []]);
});

cephTest('the next up leaves a node that serves, even if the port that it picked is taken meanwhile', async (tools) => {
  const [waiting, taken] = ['waiting', 'taken'].map((name) => join(root, name));
  const late = `touch '${waiting}'; until [ -e '${taken}' ]; do sleep 0.1; done; exec '${pathOf('radosgw')}' "$@"`;
  const { child, ended } = begin(['up', ...FIRST, '--json'], await withGateway(late));
  await until(() => child.exitCode !== null || existsSync(waiting));
  const { port } = (await readNodeRecord(directory)).gateway;
  const other = createServer((socket) => socket.destroy()).listen(port, '127.0.0.1');
  tools.defer(() => other.close());
  await once(other, 'listening');
  await writeFile(taken, '');
  first = await resultOf(ended);
  expect(Number(new URL(first.url).port)).not.toEqual(port);
  expect(first.status.nodes[0].url).toEqual(first.url);
  keys = await keysIn(first.credentialsFile);
  expect(first).toMatchObject({ serving: true, url: expect.stringMatching(/^http:\/\/127\.0\.0\.1:/) });
  expect(JSON.stringify(first)).not.toInclude(keys[1]);
  await writeFile(join(root, 'a.txt'), 'kept');
  expect(await client(first.url, keys, ['push', 'a.txt', '--key', 'a.txt'])).toMatchObject({ code: 0 });
  expect((await stat(directory)).mode & 0o777).toEqual(0o700);
  expect(await cluster('up')).toMatchObject({ code: 1, stderr: expect.stringContaining('A node is already running') });
});

cephTest('status shows the node as a table and as JSON, and a daemon that dies is started again', async () => {
  const pidOf = ({ daemons }) => daemons.find(({ name }) => name === 'drive-1').pid;
  const before = pidOf(await json('status'));
  process.kill(before, 'SIGKILL');
  await until(async () => {
    const status = await json('status');
    return ![before, null].includes(pidOf(status)) && status.state === 'healthy';
  });
  const { stdout } = await cluster('status');
  expect(stdout).toMatch(/^ +1 {2}node-1 .* 1\.0 GiB {2}.*disk b$/m);
  expect(stdout).toInclude('2+1 shards, each on a drive of its own; 50% overhead');
  expect((await cluster('forget', '1', '--yes')).stderr).toInclude('The drive 1 is running');
});

cephTest('a token lets no node join under a name that is taken, or with another code', async () => {
  const { token } = await json('token');
  const joining = (...args) => start(['cluster', 'join', token, '--dir', 'second', '--port', '0', ...args]).ended;
  const { code, stderr } = await joining('--node-id', 'node-1');
  expect([code, stderr]).toEqual([2, expect.stringContaining('already has a node named node-1')]);
  expect((await joining('--config', EXAMPLE, '--node-id', 'other')).stderr).toInclude('The cluster is 2+1 for good');
});

cephTest('no daemon outlives down, and the logs hold no secret', async () => {
  expect(processesIn(directory)).toContain('radosgw');
  expect(await json('down')).toEqual({ directory, wasRunning: true });
  expect(processesIn(directory)).toEqual([]);
  expect(await cluster('status')).toMatchObject({ code: 1, stderr: expect.stringContaining('is not running') });
  expect((await cluster('up', '--erasure', '4+2')).stderr).toInclude('The cluster is 2+1 for good');
  for (const name of await readdir(join(directory, 'logs'))) {
    if (name.endsWith('.log')) expect(await readFile(join(directory, 'logs', name), 'utf8')).not.toInclude(keys[1]);
  }
});

cephTest('SmartStorage finds the data again, with new keys and TLS, and the old keys stop working', async (tools) => {
  const credentials = [{ accessKeyId: 'NEWKEY', secretAccessKey: 'a new "secret"' }];
  const config = {
    server: { silent: true, ssl: {} },
    storage: { directory },
    auth: { credentials },
    cluster: { enabled: true },
  };
  const storage = await SmartStorage.createAndStart(config);
  tools.defer(() => storage.stop());
  const { url, accessKey, accessSecret, caFile } = await storage.getStorageDescriptor();
  expect([url, accessKey]).toEqual([first.url.replace('http', 'https'), 'NEWKEY']);
  const cat = (pair) => client(url, pair, ['cat', 'a.txt'], { NODE_EXTRA_CA_CERTS: caFile });
  expect(await cat([accessKey, accessSecret])).toMatchObject({ code: 0, stdout: 'kept' });
  expect((await cat(keys)).stderr).toInclude('Access denied');
  expect(await storage.createBucket('second')).toEqual({ name: 'second' });
  expect((await storage.clusterStatus()).clusterId).toEqual(first.status.clusterId);
  expect(() => storage.faults).toThrow('A cluster has no faults');
  await storage.stop();
  expect(processesIn(directory)).toEqual([]);
});

cephTest('a drive is added to a node that holds data', async () => {
  const { url, caFile, credentialsFile } = await json('up', '--drive', added, '--drive-size', '1GiB');
  await until(async () => {
    const { state, nodes } = await json('status');
    return state === 'healthy' && nodes[0].drives[3].state === 'up';
  });
  const read = await client(url, await keysIn(credentialsFile), ['cat', 'a.txt'], { NODE_EXTRA_CA_CERTS: caFile });
  expect(read).toMatchObject({ code: 0, stdout: 'kept' });
  await json('down');
});

cephTest('no daemon outlives a supervisor that is killed', async () => {
  const { child } = begin(['up', '--foreground']);
  await until(() => child.exitCode !== null || processesIn(directory).includes('ceph-osd'));
  expect(child.kill('SIGKILL')).toBeTrue();
  await until(() => processesIn(directory).length === 0);
});

cephTest("destroy asks first, and then removes the node's files and no others", async () => {
  await writeFile(join(drives[0], 'mine.txt'), 'mine');
  expect(await cluster('destroy')).toMatchObject({ code: 2, stderr: expect.stringContaining('Pass --yes') });
  await cp(join(directory, 'cluster.json'), join(root, 'backup', 'cluster.json'));
  expect((await start(['cluster', 'destroy', '--yes', '--dir', 'backup']).ended).stderr).toInclude(
    'is a copy of the node',
  );
  expect(await readdir(drives[1])).toEqual(['tstest-kit-drive']);
  await json('destroy', '--yes');
  expect([existsSync(directory), await readdir(drives[0]), await readdir(drives[1])]).toEqual([
    false,
    ['mine.txt'],
    [],
  ]);
});

export default tap.start();
