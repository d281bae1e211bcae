import { spawnSync } from 'node:child_process';
import { hash } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { nextTurn } from '../../../ts/server/next-turn.js';
import { DiskCatalog } from '../../../ts/server/store/disk/disk-catalog.js';
import { renameWhenFree } from '../../../ts/server/store/disk/rename-when-free.js';
import { Reserve } from '../../../ts/server/store/disk/reserve.js';
import { openStore } from '../../../ts/server/store/index.js';
import { tempDir } from '../../../ts_tapbundle/fixtures/temp-dir.js';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { Bucket, MiB, openServer } from '../open-server.js';
import { replace, systemError } from '../replace.js';
import { blobFiles, reachBlobFiles } from './blob-files.js';
import { spawnServer } from './spawn-server.js';

const large = Buffer.alloc(100_000, 'large');

async function usedFolder() {
  const directory = await tempDir();
  const { server, put } = await openServer({ storage: { directory } });
  await Promise.all([put('small'), put('large', large)]);
  await server.stop();
  return directory;
}

function write(path: string, text: string) {
  fs.mkdirSync(dirname(path), { recursive: true });
  fs.writeFileSync(path, text);
}

const fingerprint = (directory: string) =>
  fs.readdirSync(directory, { recursive: true, encoding: 'utf8' }).map((name) => {
    const stats = fs.statSync(join(directory, name));
    return [name, stats.mtimeMs, stats.isFile() && hash('md5', fs.readFileSync(join(directory, name)))];
  });

tap.test('objects outlive the server, and a copy outlives the bucket of its source', async () => {
  const storage = { directory: await usedFolder() };
  const { server, s3, text } = await openServer({ storage });
  expect(await text('small')).toEqual('small');
  await s3.createBucket({ Bucket: 'con' });
  await s3.copyObject({ Bucket: 'con', Key: 'copy', CopySource: `${Bucket}/large` });
  for (const Key of ['small', 'large']) await s3.deleteObject({ Bucket, Key });
  await s3.deleteBucket({ Bucket });
  await server.stop();

  const again = await openServer({ storage });
  expect((await again.send('GET', '/con/copy')).text).toEqual(String(large));
  expect(blobFiles(storage.directory)).toEqual([large.length]);
  await again.s3.deleteObject({ Bucket: 'con', Key: 'copy' });
  await again.server.stop();
  expect(fs.readdirSync(join(storage.directory, '.tstest-kit/blobs'))).toEqual([]);
});

tap.test('the catalog outgrows its map, with the longest keys, while a reader is still on the old one', async () => {
  const folder = await tempDir();
  const catalog = new DiskCatalog(join(folder, 'catalog.mdb'), new Reserve(join(folder, 'reserve')), async () => {});
  const keyOf = (n) => String(n).padStart(3, '0').padEnd(1978, '\xf5');
  const store = (numbers) =>
    catalog.transact((writer) => {
      for (const n of numbers) writer.put(keyOf(n), { n, bytes: large.subarray(0, 16_000) });
    });
  const numbers = Array.from({ length: 100 }, (_, n) => n);
  await store([0, 1]);
  const reader = catalog.scan('0', '9')[Symbol.iterator]();
  expect(reader.next().value.n).toEqual(0);
  // The first map has 128 KiB.
  await store(numbers);
  expect([reader.next().value.n, reader.next().done]).toEqual([1, true]);
  expect([...catalog.scan('0', '9')].map(({ n }) => n)).toEqual(numbers);
  await catalog.close();
});

tap.test('a second server on a folder is refused, in this process or another, until the first stops', async () => {
  const directory = await usedFolder();
  const first = await openServer({ storage: { directory } });
  await expect(openServer({ storage: { directory, cleanSlate: true } })).rejects.toThrow(
    /another server .* is using it/,
  );
  await expect(spawnServer(directory)).rejects.toThrow(`another server (process ${process.pid}) is using it`);
  expect(await first.keys()).toEqual(['large', 'small']);
  await first.server.stop();

  const other = await spawnServer(directory);
  await expect(openServer({ storage: { directory } })).rejects.toThrow(`(process ${other.pid})`);
  await other.kill();
  expect(await (await openServer({ storage: { directory } })).keys()).toEqual(['large', 'small']);
});

tap.test('of servers that start together on a new folder, exactly one gets it', async () => {
  const directory = await tempDir();
  const starts = await Promise.allSettled([1, 2, 3].map(() => spawnServer(directory)));
  const outcomes = starts.map((start) =>
    start.status === 'fulfilled' ? 'started' : /another server/.exec(start.reason)?.[0],
  );
  expect(outcomes.sort()).toEqual(['another server', 'another server', 'started']);
});

tap.test('servers that all have pid 1, as in containers, exclude each other only while alive', async (tools) => {
  const container = ['unshare', '--pid', '--kill-child'];
  tools.skipIf(
    spawnSync(container[0], [...container.slice(1), 'true']).status !== 0,
    'no pid namespaces for this user',
  );
  const directory = await tempDir();
  const first = await spawnServer(directory, container);
  await expect(spawnServer(directory, container)).rejects.toThrow('another server (process 1) is using it');
  await first.kill();
  expect((await fetch((await spawnServer(directory, container)).url)).status).toEqual(200);
});

tap.test('cleanSlate removes our data, leaves all else, and imports nothing', async () => {
  const directory = await usedFolder();
  const theirs = ['notes.txt', 'bucket/key._storage_object', '.multipart/1/part-1'].map((name) =>
    join(directory, name),
  );
  for (const path of theirs) write(path, path);
  const { keys } = await openServer({ storage: { directory, cleanSlate: true } });
  expect([await keys(), blobFiles(directory)]).toEqual([[], []]);
  expect(theirs.map((path) => fs.readFileSync(path, 'utf8'))).toEqual(theirs);
});

const marker = (text: string) => (own: string) => write(join(own, 'format.json'), text);

tap.test.each([
  ['a newer format', marker('{"format":"tstest-kit-s3","version":2}'), /version 2.*Update tstest-kit/, true],
  ['a torn marker', marker('{"format":"tste'), /format.json is damaged/, true],
  ["another program's marker", marker('{"version":1}'), /not this server's/, true],
  ['no marker', (own: string) => fs.rmSync(join(own, 'format.json')), /no format.json/, true],
  ['no catalog', (own: string) => fs.rmSync(join(own, 'catalog.mdb')), /catalog.mdb is missing/, false],
  ['an empty catalog', (own: string) => fs.truncateSync(join(own, 'catalog.mdb')), /header/, false],
  ['text for a catalog', (own: string) => write(join(own, 'catalog.mdb'), 'text'.repeat(9999)), /header/, false],
  ['a catalog cut short', (own: string) => fs.truncateSync(join(own, 'catalog.mdb'), 8192), /damaged/, false],
])('a folder with %s is refused untouched', async (_name, damage, message, evenForCleanSlate) => {
  const directory = await usedFolder();
  damage(join(directory, '.tstest-kit'));
  const before = fingerprint(directory);
  await expect(openStore({ storage: { directory } })).rejects.toThrow(message);
  expect(fingerprint(directory)).toEqual(before);
  const cleaning = openServer({ storage: { directory, cleanSlate: true } });
  if (evenForCleanSlate) {
    await expect(cleaning).rejects.toThrow(message);
    expect(fingerprint(directory)).toEqual(before);
  } else expect(await (await cleaning).keys()).toEqual([]);
});

tap.test('a cleanSlate that was cut off is finished at the next start', async () => {
  const directory = await usedFolder();
  fs.renameSync(join(directory, '.tstest-kit/format.json'), join(directory, '.tstest-kit/format.json.new'));
  const { keys } = await openServer({ storage: { directory } });
  expect([await keys(), blobFiles(directory)]).toEqual([[], []]);
});

tap.test('an import stays pending across restarts until it is marked, and reset does not bring it back', async () => {
  const storage = { directory: join(await tempDir(), 'not/yet/there') };
  const pending = [];
  for (const step of ['reset', 'markImported', 'reset', 'reset'] as const) {
    const store = await openStore({ storage });
    pending.push(store.importIsPending);
    await store[step]();
    await store.close();
  }
  expect(pending).toEqual([true, true, false, false]);
});

tap.test('files that only a snapshot kept are gone once the server has stopped', async () => {
  const directory = await usedFolder();
  const store = await openStore({ storage: { directory } });
  const snapshot = await store.snapshot();
  await store.reset();
  expect(blobFiles(directory)).toEqual([large.length]);
  await store.close();
  expect(blobFiles(directory)).toEqual([]);
  await expect(store.restore(snapshot)).rejects.toThrow(/stopping/);
});

tap.test('uploads and downloads that are cut off leave no file open or behind', async (tools) => {
  tools.skipIf(process.platform !== 'linux', 'open files are counted through /proc');
  const directory = await tempDir();
  const { put, begin } = await openServer({ storage: { directory } });
  await put('large', Buffer.alloc(24 * MiB));
  const openBlobs = () =>
    fs.readdirSync('/proc/self/fd').filter((fd) => {
      try {
        return fs.readlinkSync(`/proc/self/fd/${fd}`).startsWith(join(directory, '.tstest-kit/blobs/'));
      } catch {
        return false;
      }
    }).length;

  const download = begin('GET', `/${Bucket}/large`);
  download.outgoing.end();
  await once(await download.response, 'readable');
  const headers = { 'content-length': String(8 * MiB), 'x-amz-content-sha256': 'UNSIGNED-PAYLOAD' };
  const upload = begin('PUT', `/${Bucket}/cut`, { headers });
  upload.response.catch(() => {});
  upload.outgoing.write(Buffer.alloc(2 * MiB));
  await reachBlobFiles(directory, 2);
  expect(openBlobs()).toEqual(2);
  for (const { outgoing } of [download, upload]) outgoing.on('error', () => {}).destroy();
  await reachBlobFiles(directory, 1);
  while (openBlobs() > 0) await new Promise(setImmediate);
});

tap.test("a bucket's folder stays while a file is being created in it, which Windows needs", async () => {
  const directory = await tempDir();
  const store = await openStore({ storage: { directory } });
  const upload = async () => {
    const writer = store.create(Bucket, large.length);
    await writer.write(large);
    return writer.finish();
  };
  const first = await upload();
  let proceed: () => void;
  const held = new Promise<void>((resolve) => (proceed = resolve));
  replace(fs.promises, 'open', (real) => async (path, flags) => {
    if (flags === 'wx') await held;
    return real(path, flags);
  });
  const second = upload();
  first.release();
  while (store.catalog.get(`!loose/${first.pieces[0].blob}`)) await nextTurn();
  const folders = () => fs.readdirSync(join(directory, '.tstest-kit/blobs'));
  const meanwhile = folders();
  proceed();
  (await second).release();
  await store.close();
  expect([meanwhile, folders()]).toEqual([['bucket-bucket'], []]);
});

tap.test('on Windows alone, a rename waits for a file that is in use', async () => {
  const folder = await tempDir();
  const [from, to] = [join(folder, 'from'), join(folder, 'to')];
  write(from, 'x');
  let refusals = 3;
  replace(
    fs.promises,
    'rename',
    (real) =>
      (...paths) =>
        refusals-- > 0 ? Promise.reject(systemError('EPERM')) : real(...paths),
  );
  const restore = replace(process, 'platform', () => 'linux');
  await expect(renameWhenFree(from, to)).rejects.toThrow('EPERM');
  restore();
  replace(process, 'platform', () => 'win32');
  await renameWhenFree(from, to);
  expect(fs.readFileSync(to, 'utf8')).toEqual('x');
});

export default tap.start();
