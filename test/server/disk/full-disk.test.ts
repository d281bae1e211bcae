import { execFileSync, spawnSync } from 'node:child_process';
import { hash, randomBytes } from 'node:crypto';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tempDir } from '../../../ts_tapbundle/fixtures/temp-dir.js';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { onScopeEnd } from '../../../ts_tapbundle/tap/index.js';
import { reachBlobFiles } from './blob-files.js';
import { spawnServer } from './spawn-server.js';

const MiB = 2 ** 20;

/** A client that remembers what the server has acknowledged. */
function client(url: string, stored = new Map<string, Buffer>()) {
  const put = async (key: string, size: number) => {
    const body = randomBytes(size);
    const response = await fetch(`${url}/${key}`, { method: 'PUT', body });
    const text = await response.text();
    if (response.ok) stored.set(key, body);
    else expect([response.status, text]).toEqual([503, expect.stringMatching(/ServiceUnavailable.*disk is full/)]);
    return response.ok;
  };
  return {
    stored,
    put,
    /** Writes small objects, eight at a time, until ten such rounds have met a refusal. */
    async fill() {
      for (let round = 0, refused = 0; refused < 10; round++) {
        const results = await Promise.all(Array.from({ length: 8 }, (_, n) => put(`${round}-${n}`, 16_000 >> n)));
        if (results.includes(false)) refused++;
      }
    },
    async verify() {
      const listing = await (await fetch(url)).text();
      expect([...listing.matchAll(/<Key>(.+?)</g)].map(([, key]) => key)).toEqual([...stored.keys()].sort());
      for (const [key, body] of stored) {
        expect(body.equals(Buffer.from(await (await fetch(`${url}/${key}`)).arrayBuffer()))).toEqual(true);
      }
    },
  };
}

tap.test(
  'a full disk refuses writes, still reads and deletes, and takes writes again once there is room',
  async (tools) => {
    const directory = await tempDir();
    const mounted = spawnSync('mount', ['-t', 'tmpfs', '-o', 'size=6m', 'tmpfs', directory]);
    tools.skipIf(mounted.status !== 0, 'this user may not mount a small file system');
    onScopeEnd(() => execFileSync('umount', [directory]));
    const server = await spawnServer(directory);
    const s3 = client(server.url);
    expect([await s3.put('large', MiB), await s3.put('large', 8 * MiB)]).toEqual([true, false]);
    await reachBlobFiles(directory, 1);

    writeFileSync(join(directory, 'filler'), Buffer.alloc(3 * MiB));
    await s3.fill();
    expect(await s3.put('large', MiB)).toEqual(false);
    await s3.verify();
    const keys = [...s3.stored.keys()].filter((key) => key !== 'large');
    const body = `<Delete>${keys.map((key) => `<Object><Key>${key}</Key></Object>`).join('')}</Delete>`;
    const headers = { 'content-md5': hash('md5', body, 'base64') };
    const deleted = await fetch(`${server.url}?delete`, { method: 'POST', body, headers });
    expect([deleted.status, await deleted.text()]).toEqual([200, expect.not.stringContaining('<Error>')]);
    for (const key of keys) s3.stored.delete(key);

    rmSync(join(directory, 'filler'));
    expect([await s3.put('small', 16_000), await s3.put('large', MiB)]).toEqual([true, true]);
    await server.kill();
    await client((await spawnServer(directory)).url, s3.stored).verify();
    await reachBlobFiles(directory, 1);
  },
);

tap.test('a limit on the size of files refuses writes and harms nothing', async (tools) => {
  tools.skipIf(process.platform === 'win32', 'Windows has no such limit');
  const directory = await tempDir();
  const server = await spawnServer(directory, ['sh', '-c', 'ulimit -f 1024 && exec "$@"', 'sh']);
  const s3 = client(server.url);
  expect([await s3.put('large', 100_000), await s3.put('large', 4 * MiB)]).toEqual([true, false]);
  await s3.fill();
  await s3.verify();
  await server.kill();

  const again = client((await spawnServer(directory)).url, s3.stored);
  expect(await again.put('large', 4 * MiB)).toEqual(true);
  await again.verify();
  await reachBlobFiles(directory, 1);
});

tap.test('a write that could outgrow the address space is refused, until the limit is raised', async (tools) => {
  tools.skipIf(spawnSync('prlimit', ['--version']).status !== 0, 'needs prlimit, which only Linux has');
  const ample = `--as=${2 ** 40}:`;
  const server = await spawnServer(await tempDir(), ['prlimit', ample]);
  const s3 = client(server.url);
  expect(await s3.put('before', 100)).toEqual(true);
  const [, kibibytes] = /VmSize:\s+(\d+)/.exec(readFileSync(`/proc/${server.pid}/status`, 'utf8'));
  execFileSync('prlimit', [`--pid=${server.pid}`, `--as=${kibibytes * 1024 + 48 * MiB}:`]);
  const refused = await fetch(`${server.url}/refused`, { method: 'PUT', body: 'text' });
  expect([refused.status, await refused.text()]).toEqual([503, expect.stringContaining('ulimit -v')]);
  await s3.verify();
  execFileSync('prlimit', [`--pid=${server.pid}`, ample]);
  expect(await s3.put('after', 100)).toEqual(true);
  await s3.verify();
});

export default tap.start();
