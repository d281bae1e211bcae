// Four nodes of four drives, 4+2, run by the built command. SEED picks the drives that die.
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdtempSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { openStore } from 'tstest-kit/storage';
import { expect, tap } from 'tstest-kit/tapbundle';
import { makeHosts } from './network.mjs';
import { contentOf, Traffic } from './traffic.mjs';

const SETTINGS = { heartbeatIntervalMs: 2000, heartbeatTimeoutMs: 10_000, healAfterMs: 10_000 };
const POOL = 'default.rgw.buckets.data';
const seed = process.env.SEED ?? String(Date.now());
let draws = 0;
const random = () => createHash('sha256').update(`${seed} ${draws++}`).digest().readUInt32BE() / 2 ** 32;

const root = mkdtempSync(join(tmpdir(), 'four-nodes-'));
const hosts = makeHosts(['node-1', 'node-2', 'node-3', 'node-4']);
const env = { PATH: `${process.env.PATH}:/usr/sbin`, HOME: root, AWS_EC2_METADATA_DISABLED: 'true' };
const gateways = new Set();
const traffic = new Traffic(gateways, random);
/** The host that is asked for the status. It is never the one that fails. */
const witness = hosts[3];

function run([command, ...args], { input = '', ...options } = {}) {
  return new Promise((done) => {
    execFile(command, args, { env, maxBuffer: 2 ** 26, ...options }, (error, stdout, stderr) =>
      done({ code: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    ).stdin.end(input);
  });
}

async function cluster(host, args, input) {
  const line = [resolve('s3cli.cjs'), 'cluster', ...args, '--json', '--dir', join(root, host.name)];
  const { stdout, stderr } = await run(host.inside(process.execPath, ...line), { input });
  if (!stdout) throw new Error(`s3cli cluster ${args[0]} failed on ${host.name}: ${stderr}`);
  return JSON.parse(stdout);
}

/** Ceph's own word, so that our status is not its own judge. */
async function ceph(program, ...args) {
  const login = ['--conf', 'ceph.conf', '--name', `client.node.${witness.name}`, '--format', 'json'];
  const { code, stdout, stderr } = await run([program, ...login, ...args], { cwd: join(root, witness.name) });
  if (code !== 0) throw new Error(`${program} ${args.join(' ')}: ${stderr}`);
  return stdout.trim() && JSON.parse(stdout);
}

const drivesOf = ({ nodes }) => nodes.flatMap(({ id, drives }) => drives.map((drive) => ({ ...drive, node: id })));

async function until(what, isDone, host = witness) {
  const start = performance.now();
  for (; ; await delay(1000)) {
    const status = await cluster(host, ['status']);
    if (isDone(status)) return status;
    if (performance.now() - start > 400_000)
      throw new Error(`Not ${what}: ${JSON.stringify({ ...status, nodes: undefined })}`);
  }
}

/** Healthy, with exactly these drives given up. */
async function healed(dead = []) {
  const isSettled = ({ id, state }) => state === (dead.includes(id) ? 'out' : 'up');
  const status = await until('healed', (now) => now.state === 'healthy' && drivesOf(now).every(isSettled));
  const nodeOf = new Map(drivesOf(status).map(({ id, node }) => [id, node]));
  for (const { acting } of (await ceph('ceph', 'pg', 'ls-by-pool', POOL)).pg_stats) {
    expect(acting.filter((id) => nodeOf.has(id) && !dead.includes(id))).toHaveLength(6);
    for (const { name } of hosts) expect(acting.filter((id) => nodeOf.get(id) === name).length).toBeLessThanOrEqual(2);
  }
  return status;
}

/** The disk goes away and its daemon dies. Resolves to a function that puts the disk back. */
async function killDrives(ids) {
  const drives = drivesOf(await cluster(witness, ['status'])).filter(({ id }) => ids.includes(id));
  const statuses = await Promise.all(
    drives.map(({ node }) =>
      cluster(
        hosts.find(({ name }) => name === node),
        ['status'],
      ),
    ),
  );
  for (const [index, { id, path }] of drives.entries()) {
    renameSync(path, `${path}.gone`);
    process.kill(statuses[index].daemons.find(({ name }) => name === `drive-${id}`).pid, 'SIGKILL');
  }
  return () => {
    for (const { path } of drives) renameSync(`${path}.gone`, path);
  };
}

/** Runs the failure under traffic, prints its figures, and then reads back every object ever acknowledged. */
async function underTraffic(name, fail, waitUntilHealed) {
  traffic.start();
  await delay(5000);
  await fail();
  const start = performance.now();
  const healing = await waitUntilHealed().then(() => (performance.now() - start) / 1000);
  const { calls, errors, readPause, writePause } = await traffic.stop();
  const stores = [...gateways];
  for (const [index, key] of traffic.acknowledged.entries()) await traffic.check(stores[index % stores.length], key);
  const mebibytes = traffic.acknowledged.reduce((sum, key) => sum + contentOf(key).length, 0) / 2 ** 20;
  console.log(
    `${name}: reads paused ${readPause.toFixed(1)} s, writes ${writePause.toFixed(1)} s, healed after ${healing.toFixed(1)} s; ` +
      `${errors.length} of ${calls} calls failed; ${traffic.acknowledged.length} objects of ${mebibytes.toFixed(0)} MiB read back`,
  );
  expect(traffic.wrong).toEqual([]);
  expect(errors).toEqual([]);
}

const cephProcesses = () =>
  readdirSync('/proc')
    .filter((name) => /^\d+$/.test(name))
    .flatMap((pid) => {
      try {
        return /\((ceph-\w+|radosgw|python3)\) [^Z]/.exec(readFileSync(`/proc/${pid}/stat`, 'utf8'))?.[1] ?? [];
      } catch {
        return [];
      }
    });

let dead = [];

tap.afterEach(() => void traffic.stop());
tap.afterAll(() => rmSync(root, { recursive: true, force: true }));

tap.test('four nodes form one cluster with three monitors, and at most two shards on a node', async () => {
  console.log(`seed ${seed}, ${JSON.stringify(SETTINGS)}`);
  writeFileSync(join(root, 'first.json'), JSON.stringify({ cluster: SETTINGS }));
  let token;
  for (const host of hosts) {
    const drives = [1, 2, 3, 4].flatMap((number) => ['--drive', join(root, `${host.name}-disk-${number}`)]);
    const own = [
      '--node-id',
      host.name,
      '--address',
      host.address,
      '--drive-size',
      '2GiB',
      '--bucket',
      'data',
      ...drives,
    ];
    const role = token ? ['join', '-'] : ['up', '--nodes', '4', '--config', join(root, 'first.json')];
    Object.assign(host, await cluster(host, [...role, ...own], token));
    expect([host.name, host.serving]).toEqual([host.name, host === witness]);
    token ??= (await cluster(host, ['token'])).token;
  }
  await until('with three monitors', (status) => status.nodes.filter(({ monitor }) => monitor === 'up').length === 3);
  const { layout, nodes } = await healed();
  expect(layout).toMatchObject({ failureDomain: 'host', shardsPerNode: 2, survives: { drives: 2, nodes: 1 } });
  expect(nodes.map(({ monitor }) => monitor)).toEqual(['up', 'up', 'up', null]);
  const [accessKeyId, secretAccessKey] = readFileSync(witness.credentialsFile, 'utf8').match(/(?<== ).+/g);
  Object.assign(env, { AWS_ACCESS_KEY_ID: accessKeyId, AWS_SECRET_ACCESS_KEY: secretAccessKey });
  for (const host of hosts) {
    await until('serving', ({ state }) => state === 'healthy', host);
    const target = { endpoint: host.url, region: 'us-east-1', credentials: { accessKeyId, secretAccessKey } };
    host.store = await openStore({ provider: 's3', preset: 'ceph', bucket: 'data', ...target, maxAttempts: 1 });
    gateways.add(host.store);
  }
});

tap.test("any node's gateway serves what any other took", async () => {
  for (const { name, store } of hosts) await store.put(name, contentOf(name));
  for (const { store } of hosts) for (const { name } of hosts) await traffic.check(store, name);
  expect(traffic.wrong).toEqual([]);
  await underTraffic('no failure', () => delay(15_000), healed);
});

tap.test('a write is acknowledged with five shards up, and not with four', async () => {
  const { marker } = await ceph('radosgw-admin', 'bucket', 'stats', '--bucket', 'data');
  const writes = [];
  for (let index = 0; index < 16; index++) {
    const key = `quorum/${index}`;
    writes.push({ key, acting: (await ceph('ceph', 'osd', 'map', POOL, `${marker}_${key}`)).acting });
  }
  const victims = writes[0].acting.slice(0, 2);
  await ceph('ceph', 'osd', 'set', 'noout');
  const putBack = await killDrives(victims);
  const puts = writes.map((write) =>
    witness.store.put(write.key, contentOf(write.key)).then(() => (write.isDone = true)),
  );
  await delay(20_000);
  const acknowledged = (shards) =>
    writes
      .filter(({ acting }) => acting.filter((id) => !victims.includes(id)).length === shards)
      .map(({ isDone }) => isDone === true);
  const [withFour, withFive] = [acknowledged(4), acknowledged(5)];
  const { state } = await cluster(witness, ['status']);
  putBack();
  await ceph('ceph', 'osd', 'unset', 'noout');
  await Promise.all(puts);
  traffic.acknowledged.push(...writes.map(({ key }) => key));
  await healed();
  expect(new Set(withFour)).toEqual(new Set([false]));
  expect(withFive).toContain(true);
  expect(state).toEqual('unavailable');
});

tap.test('no acknowledged object is lost when two drives die', async () => {
  const ids = drivesOf(await healed()).map(({ id }) => id);
  dead = [1, 2].flatMap(() => ids.splice(Math.floor(random() * ids.length), 1));
  await underTraffic(
    `drives ${dead.join(' and ')} killed`,
    () => killDrives(dead),
    () => healed(dead),
  );
});

tap.test('nor when, once healed, the node with the leading monitor loses its power', async () => {
  const [victim] = hosts;
  const lost = drivesOf(await healed(dead)).flatMap(({ id, node }) => (node === victim.name ? id : []));
  const kill = () => {
    gateways.delete(victim.store);
    victim.cutOff();
    process.kill(victim.pid, 'SIGKILL');
  };
  await underTraffic(`${victim.name} killed`, kill, () => healed([...dead, ...lost]));
});

tap.test('that node comes back with its data, and takes its share again', async () => {
  const [victim] = hosts;
  const restart = async () => {
    victim.reconnect();
    await cluster(victim, ['up']);
    await until('serving', ({ state }) => state !== 'unavailable', victim);
    gateways.add(victim.store);
  };
  await underTraffic(`${victim.name} back`, restart, () => healed(dead));
});

tap.test('a node cut off from the majority accepts no write, while the others go on', async () => {
  const victim = hosts[1];
  const lost = drivesOf(await healed(dead)).flatMap(({ id, node }) => (node === victim.name ? id : []));
  const target = ['--provider', 'ceph', '--endpoint', victim.url, '--bucket', 'data'];
  const push = (key) =>
    run(victim.inside(process.execPath, resolve('s3cli.cjs'), 'push', '-', '--key', key, ...target), {
      input: key,
      timeout: 45_000,
      killSignal: 'SIGKILL',
    });
  expect(await push('before-the-cut')).toMatchObject({ code: 0 });
  let pushes;
  const cut = () => {
    gateways.delete(victim.store);
    victim.cutOff();
    // One before anything has noticed the cut, and one after.
    pushes = Promise.all([push('cut-off/1'), delay(20_000).then(() => push('cut-off/2'))]);
  };
  await underTraffic(`${victim.name} cut off`, cut, () => healed([...dead, ...lost]));
  expect((await pushes).map(({ code }) => code)).not.toContain(0);
  expect(await Promise.all([1, 2].map((number) => witness.store.exists(`cut-off/${number}`)))).toEqual([false, false]);
  expect(await cluster(victim, ['status'])).toMatchObject({
    state: 'unavailable',
    summary: 'No majority of the monitors answers',
  });
  victim.reconnect();
  await healed(dead);
  expect(await push('after-the-cut')).toMatchObject({ code: 0 });
});

tap.test('dead drives can be forgotten, and a running node cannot', async () => {
  while (dead.length > 0) {
    await cluster(witness, ['forget', String(dead.pop()), '--yes']);
    // The weights have changed, so some shards move.
    await delay(5000);
    await healed(dead);
  }
  await expect(cluster(witness, ['forget', 'node-1', '--yes'])).rejects.toThrow('is running');
  await until('without them', (status) => drivesOf(status).length === 14);
  await healed();
});

tap.test('the conformance suite passes, but for the known differences', async () => {
  const target = `s3://data?preset=ceph&endpoint=${witness.url}`;
  const known = ['--known', 'examples/cluster/known-differences.yaml', '--create-buckets'];
  const { code, stdout } = await run([process.execPath, 'cli.js', 'conformance', target, ...known]);
  console.log(code === 0 ? stdout.trim().split('\n').slice(-2).join('; ') : stdout);
  expect(code).toEqual(0);
});

tap.test('no daemon outlives down, and all data is there after every node has been down', async () => {
  expect(cephProcesses()).toContain('ceph-osd');
  for (const host of hosts) await cluster(host, ['down']);
  expect(cephProcesses()).toEqual([]);
  for (const host of hosts) await cluster(host, ['up']);
  await healed();
  for (const key of traffic.acknowledged) await traffic.check(witness.store, key);
  expect(traffic.wrong).toEqual([]);
  for (const host of hosts) await cluster(host, ['destroy', '--yes']);
  expect(cephProcesses()).toEqual([]);
});

export default tap.start();
