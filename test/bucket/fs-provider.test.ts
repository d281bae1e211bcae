import { Readable } from 'node:stream';
import fc from 'fast-check';
import { Bucket, SmartFsProviderBucket } from '../../ts/bucket/index.js';
import { SmartFs, SmartFsProviderMemory } from '../../ts/fs/index.js';
import { ObjectStore, openStore } from '../../ts/storage/index.js';
import { noise } from '../../ts_tapbundle/conformance/bodies.js';
import { runCases } from '../../ts_tapbundle/conformance/run-cases.js';
import { fixtures } from '../../ts_tapbundle/fixtures/index.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { createProvider as createMinimal } from '../conformance/minimal-provider.js';
import { bareBucket } from './files/handles.js';
import { onEveryStore } from './on-every-store.js';

const MIB = 1024 * 1024;
const codeOf = (call) =>
  call.then(
    () => 'success',
    (error) => error.code,
  );
const keysOf = async (store) => (await store.list()).objects.map(({ key }) => key);

async function passesGroup(source) {
  const provider = new SmartFsProviderBucket(source, { prefix: 'app', pollIntervalMs: 25 });
  const outcomes = await runCases(() => provider, { only: ['filesystem'] });
  const others = outcomes.filter(({ status }) => status !== 'passed');
  expect(others.filter(({ reason }) => reason !== 'does not declare supportsPermissions')).toEqual([]);
}

onEveryStore(
  'it passes the file-system cases and leaves nothing',
  async ({ bucket }) => {
    await passesGroup(bucket);
    expect(await keysOf(bucket.store)).toEqual([]);
  },
  ['s3'],
);

tap.test('it passes the file-system cases on a store with no capabilities', () =>
  passesGroup(new ObjectStore(createMinimal())),
);

const path = fc
  .array(fc.constantFrom('a', 'b', 'a.b'), { minLength: 1, maxLength: 3 })
  .map((names) => `/${names.join('/')}`);
const step = fc.oneof(
  fc.tuple(fc.constantFrom('writeFile', 'appendFile'), path, fc.constantFrom('x', '')),
  fc.tuple(fc.constantFrom('readFile', 'deleteFile', 'fileExists', 'directoryExists'), path),
  fc.tuple(
    fc.constantFrom('createDirectory', 'deleteDirectory', 'listDirectory'),
    path,
    fc.record({ recursive: fc.boolean() }),
  ),
  fc.tuple(fc.constantFrom('copyFile', 'moveFile'), path, path, fc.record({ overwrite: fc.boolean() })),
);

onEveryStore('random calls get the answers and error codes of the memory provider', async ({ bucket, kind }) => {
  let run = 0;
  const answer = (provider, [method, ...args]) => provider[method](...args).catch((error) => error.code);
  const property = fc.asyncProperty(
    fc.array(step, { minLength: 25, maxLength: 25 }),
    fc.boolean(),
    async (steps, strict) => {
      const ours = new SmartFsProviderBucket(bucket.store, { prefix: `run-${++run}`, strict });
      const model = new SmartFsProviderMemory({ strict });
      for (const each of [...steps, ['listDirectory', '/', { recursive: true }]]) {
        expect([each, await answer(ours, each)]).toEqual([each, await answer(model, each)]);
      }
    },
  );
  await fc.assert(property, { seed: 8, numRuns: { memory: 200, fs: 15, s3: 4 }[kind], endOnFailure: true });
});

onEveryStore(
  'a file is a plain object, and an empty folder is one marker that no listing shows',
  async ({ bucket, kind }) => {
    const fs = new SmartFs(new SmartFsProviderBucket(bucket, { prefix: '/app/' }));
    await fs.file('/site/index.html').write('<p>');
    await fs.directory('/void').create();
    expect(await keysOf(bucket.store)).toEqual([
      'app/site/index.html',
      kind === 'fs' ? 'app/void/.smartfs-folder' : 'app/void/',
    ]);
    expect((await bucket.store.head('app/site/index.html')).contentType).toEqual('text/html');
    expect(await fs.directory('/void').list()).toEqual([]);
    expect(await codeOf(fs.file('/void/.smartfs-folder').write(''))).toEqual('EINVAL');
  },
);

onEveryStore('no path leaves the prefix', async ({ bucket: { store } }) => {
  const outside = ['app.txt', 'app2/secret', 'secret'];
  for (const key of outside) await store.put(key, 'outside');
  const provider = new SmartFsProviderBucket(store, { prefix: 'app' });
  for (const path of ['../secret', '/a/../../secret', '..\\secret', '../app2/secret']) {
    expect(await codeOf(provider.readFile(path))).toEqual('ENOENT');
  }
  expect(await codeOf(provider.writeFile('..', ''))).toEqual('EISDIR');
  await provider.writeFile('../../secret', 'inside');
  expect(await (await store.get('app/secret')).text()).toEqual('inside');
  await provider.deleteDirectory('/..');
  expect(await keysOf(store)).toEqual(outside);
});

onEveryStore(
  'appends through stores that know nothing of each other lose nothing, and keep the metadata',
  async ({ bucket, target }) => {
    await bucket.store.put('log', '', { metadata: { owner: 'me' } });
    const providers = [1, 2, 3, 4].map(() => new SmartFsProviderBucket({ ...target, bucket: bucket.name }));
    const lines = Array.from({ length: 12 }, (_, index) => `line ${index}`);
    await Promise.all(lines.map((line, index) => providers[index % 4].appendFile('/log', `${line}\n`)));
    await Promise.all(providers.map((provider) => provider.close()));
    const log = await bucket.store.get('log');
    expect([(await log.text()).trimEnd().split('\n').sort(), log.metadata]).toEqual([lines.sort(), { owner: 'me' }]);
    expect(await codeOf(providers[0].readFile('/log'))).toEqual('EBADF');
  },
  ['fs', 's3'],
);

onEveryStore('a large file is streamed in, appended to and streamed out', async ({ bucket }) => {
  const provider = new SmartFsProviderBucket(bucket);
  const bytes = Buffer.from(noise(9 * MIB));
  await new Blob([bytes]).stream().pipeTo(await provider.createWriteStream('/big'));
  await provider.appendFile('/big', 'end');
  const read = Buffer.concat(await Readable.fromWeb(await provider.createReadStream('/big')).toArray());
  expect(read.equals(Buffer.concat([bytes, Buffer.from('end')]))).toBeTrue();
});

onEveryStore('an aborted write stream leaves the old content', async ({ bucket }) => {
  const provider = new SmartFsProviderBucket(bucket);
  await provider.writeFile('/a', 'old');
  const writer = (await provider.createWriteStream('/a')).getWriter();
  await writer.write(Buffer.from('new'));
  await writer.abort(new Error('enough'));
  expect(await provider.readFile('/a', { encoding: 'utf8' })).toEqual('old');
});

onEveryStore('a failed transaction also removes the folders that it made', async ({ bucket }) => {
  const transaction = new SmartFs(new SmartFsProviderBucket(bucket)).transaction();
  expect(await codeOf(transaction.file('/a/b/c').write('new').file('/none').delete().commit())).toEqual('ENOENT');
  expect(await keysOf(bucket.store)).toEqual([]);
});

onEveryStore(
  "over a Bucket, a file's lock holds",
  async ({ bucket }) => {
    const provider = new SmartFsProviderBucket(bucket);
    await provider.writeFile('/d/a', 'old');
    await provider.writeFile('/b', 'other');
    await (await (await bucket.getBaseDirectory()).getFile({ path: 'd/a' })).lock({ timeoutMillis: 600_000 });
    for (const [method, ...args] of [
      ['writeFile', '/d/a', ''],
      ['appendFile', '/d/a', '+'],
      ['deleteFile', '/d/a'],
      ['copyFile', '/b', '/d/a'],
      ['moveFile', '/d/a', '/c'],
      ['moveFile', '/d', '/e'],
      ['deleteDirectory', '/d'],
    ]) {
      expect([method, await codeOf(provider[method](...args))]).toEqual([method, 'EBUSY']);
    }
    expect(await provider.readFile('/d/a', { encoding: 'utf8' })).toEqual('old');
  },
  ['memory'],
);

tap.test('a key that no path names is not listed, and is never deleted with its folder', async () => {
  const store = await openStore('memory:');
  for (const key of ['d/a', 'd//b', 'd/../c']) await store.put(key, '');
  const provider = new SmartFsProviderBucket(store);
  expect((await provider.listDirectory('/d', { recursive: true })).map(({ path }) => path)).toEqual(['/d/a']);
  expect(await codeOf(provider.moveFile('/d', '/e'))).toEqual('EINVAL');
  await expect(provider.deleteDirectory('/d')).rejects.toThrow('No path names the key "d/../c"');
  expect(await keysOf(store)).toEqual(['d/../c', 'd//b']);
});

tap.test('over a Bucket made with new, it goes by what the provider can really do', async () => {
  const { smartbucketRef, name } = await bareBucket();
  const provider = new SmartFsProviderBucket(new Bucket(smartbucketRef, name));
  await provider.writeFile('/d/a.txt', 'one');
  await provider.appendFile('/d/a.txt', ' two');
  expect(await provider.readFile('/d/a.txt', { encoding: 'utf8' })).toEqual('one two');
  expect(await provider.listDirectory('/')).toHaveLength(1);
});

onEveryStore('a file that is rewritten while its folder moves is not deleted', async ({ bucket: { store } }) => {
  for (const key of ['d/a', 'd/b']) await store.put(key, 'old');
  const copy = store.copy.bind(store);
  store.copy = (from, to) => copy(from, to).finally(() => from === 'd/a' && store.put(from, 'newer'));
  await new SmartFsProviderBucket(store).moveFile('/d', '/e');
  expect(await keysOf(store)).toEqual(['d/a', 'e/a', 'e/b']);
  expect(await (await store.get('d/a')).text()).toEqual('newer');
});

tap.test('each call makes the requests that the docs state', async () => {
  const s3 = await fixtures.s3Server({ objects: { 'a/b/c/old': 'text', 'a/b/c/other': '' } });
  const provider = new SmartFsProviderBucket(s3.store);
  for (const [requests, method, ...args] of [
    [1, 'readFile', '/a/b/c/old'],
    [1, 'fileStat', '/a/b/c/old'],
    [1, 'fileExists', '/a/b/c/old'],
    [3, 'fileExists', '/a/none'],
    [1, 'directoryExists', '/a/b'],
    [1, 'listDirectory', '/a', { recursive: true, includeStats: true }],
    [2, 'appendFile', '/a/b/c/old', '+'],
    [3, 'writeFile', '/a/b/c/new', ''],
    [2, 'writeFile', '/top', ''],
    [4, 'copyFile', '/a/b/c/old', '/a/b/c/copy'],
    [5, 'moveFile', '/a/b/c/copy', '/a/b/c/moved'],
    [3, 'deleteFile', '/a/b/c/moved'],
    [5, 'createDirectory', '/a/b/d'],
    [3, 'deleteDirectory', '/a/b/c'],
  ]) {
    s3.requests.clear();
    await provider[method](...args);
    expect([method, args[0], s3.requests.count()]).toEqual([method, args[0], requests]);
  }
});

tap.test("a store's failure is a POSIX error with its cause, and never a missing file", async () => {
  const s3 = await fixtures.s3Server({ objects: { a: 'text' } });
  const provider = new SmartFsProviderBucket(s3.store);
  const stream = await provider.createWriteStream('/b');
  s3.faults.add({ error: 'AccessDenied' });
  await expect(provider.readFile('/a')).rejects.toMatchObject({
    code: 'EACCES',
    path: '/a',
    cause: { code: 'AccessDenied' },
  });
  expect(await codeOf(provider.fileExists('/a'))).toEqual('EACCES');
  const endless = new ReadableStream({ pull: (controller) => controller.enqueue(new Uint8Array(MIB)) });
  expect(await codeOf(endless.pipeTo(stream))).toEqual('EACCES');
  const noBucket = new SmartFsProviderBucket({ provider: 'fs', root: await fixtures.tempDir(), bucket: 'missing' });
  expect(await codeOf(noBucket.fileExists('/a'))).toEqual('ENODEV');
});

tap.test('what cannot be used is refused with its cause', async () => {
  expect(() => new SmartFsProviderBucket(openStore('memory:'))).toThrow('Await a promise');
  expect(() => new SmartFsProviderBucket('memory:', { prefx: 'a' })).toThrow('no option "prefx"');
  expect(() => new SmartFsProviderBucket('memory:', { prefix: 'a/../b' })).toThrow('plain names');
  await expect(new SmartFsProviderBucket('./data').readFile('/a')).rejects.toThrow('does not name a store');
  const provider = new SmartFsProviderBucket('memory:');
  const long = `/${'a'.repeat(1025)}`;
  expect([await codeOf(provider.writeFile(long, '')), await provider.fileExists(long)]).toEqual([
    'ENAMETOOLONG',
    false,
  ]);
});

export default tap.start();
