import * as ours from '../../../ts/bucket/index.js';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { onScopeEnd } from '../../../ts_tapbundle/tap/index.js';
import { importPublished } from '../../published.js';
import { isolateAws } from '../../storage/isolate-aws.js';
import { openBucket } from '../on-every-store.js';
import { keys, note, noted, open, put, read, trashed } from './handles.js';

isolateAws();
const published = await importPublished('@push.rocks/smartbucket');

/** One bucket on our server, through both packages. */
async function openBoth() {
  const { bucket, s3 } = await openBucket('s3');
  const { log } = console;
  console.log = () => {};
  const smartBucket = new published.SmartBucket(s3?.descriptor);
  onScopeEnd(() => {
    console.log = log;
    smartBucket.storageClient.destroy();
  });
  const theirs: ours.Bucket = await smartBucket.getBucketByName(bucket.name);
  return { ours: bucket, theirs, requests: s3?.requests };
}

for (const [writes, reads] of [
  ['theirs', 'ours'],
  ['ours', 'theirs'],
] as const) {
  tap.test(`metadata, locks and trash written by ${writes} are read by ${reads}`, async () => {
    const { [writes]: writer, [reads]: reader, ours: bucket } = await openBoth();
    // The last has a slash in its base64.
    for (const path of ['top.txt', 'deep/er/plan.txt', 'why?/a?.md']) {
      await put(writer, path);
      await note(writer, path, 'topics', ['a', { é: 1 }]);
      const file = await open(writer, path);
      await file.lock({ timeoutMillis: 600_000 });
      const metadata = await (await open(reader, path)).getMetaData();
      expect(await metadata.checkLocked()).toEqual(true);
      expect(await metadata.getLockInfo()).toEqual(await (await file.getMetaData()).getLockInfo());
      await expect(bucket.fastRemove({ path })).rejects.toThrow({ code: 'Locked' });
      await metadata.removeLock({ force: true });
      expect(await (await file.getMetaData()).checkLocked()).toBeFalsy();

      await file.delete({ mode: 'trash' });
      const found = await trashed(reader, path);
      const deletion = await (await found.getMetaData()).getCustomMetaData({ key: 'recycle' });
      expect(deletion).toEqual({ originalPath: path, deletedAt: expect.any(Number) });
      // Once it has moved a file to the base directory, the published package fails to look that directory up.
      if (reads === 'theirs' && path === 'top.txt')
        await expect(found.restore()).rejects.toThrow('Directory not found');
      else await found.restore();
      expect([await read(bucket, path), await noted(reader, path, 'topics')]).toEqual([path, ['a', { é: 1 }]]);
    }
    expect(await bucket.listAllObjectsArray('.trash/')).toEqual([]);
  });
}

tap.test('the published package lists and restores a second deletion of a path', async () => {
  const { ours, theirs } = await openBoth();
  for (const contents of ['first', 'second']) await (await put(ours, 'd/f', contents)).delete({ mode: 'trash' });
  expect(await (await trashed(theirs, 'd/f')).getContentsAsString()).toEqual('first');
  const files = await (await (await theirs.getTrash()).getTrashDir()).listFiles();
  await files.find(({ name }) => /^v1\..*(?<!\.metadata)$/.test(name))?.restore();
  expect(await read(ours, 'd/f')).toEqual('second');
});

tap.test('a lock that the published package sets over ours is no longer ours', async () => {
  const { ours, theirs } = await openBoth();
  const file = await put(ours, 'f');
  await file.lock({ timeoutMillis: 600_000 });
  await (await open(theirs, 'f')).lock({ timeoutMillis: 900_000 });
  await expect(file.unlock()).rejects.toThrow({ code: 'Locked' });
});

tap.test('each call gives the published result and stored keys, in no more requests', async () => {
  const calls: Record<string, (file: ours.File, metadata: ours.MetaData) => Promise<unknown>> = {
    hasMetaData: (file) => file.hasMetaData(),
    getMetaData: async (file) => (await file.getMetaData()).metadataFile.getBasePath(),
    store: (_, metadata) => metadata.storeCustomMetaData({ key: 'n', value: 1 }),
    get: (_, metadata) => metadata.getCustomMetaData({ key: 'n' }),
    forget: (_, metadata) => metadata.deleteCustomMetaData({ key: 'n' }),
    type: (_, metadata) => metadata.getFileType(),
    size: (_, metadata) => metadata.getSizeInBytes(),
    lock: (file) => file.lock(),
    unlock: (file) => file.unlock(),
    lockInfo: (_, metadata) => metadata.getLockInfo(),
    write: (file) => file.writeJsonData({ a: 1 }),
    read: (file) => file.getJsonData(),
    magic: (file) => file.getMagicBytes({ length: 3 }),
    list: async (file) => (await file.parentDirectoryRef.listFiles()).map((each) => each.getBasePath()),
    move: (file) => file.move({ path: 'e/g.json' }),
    trash: async (file) => (await open(file.parentDirectoryRef.bucketRef, 'e/g.json')).delete({ mode: 'trash' }),
    restore: async (file) => (await trashed(file.parentDirectoryRef.bucketRef, 'e/g.json')).restore(),
    delete: async (file) => (await open(file.parentDirectoryRef.bucketRef, 'e/g.json')).delete(),
  };
  const run = async (side: 'ours' | 'theirs') => {
    const both = await openBoth();
    const file = await put(both[side], 'd/f.json');
    const metadata = await file.getMetaData();
    const steps = [];
    for (const [name, call] of Object.entries(calls)) {
      both.requests?.clear();
      const result = await call(file, metadata);
      steps.push({ requests: Number(both.requests?.count()), outcome: [name, result, await keys(both.ours)] });
    }
    return steps;
  };
  const [expected, actual] = [await run('theirs'), await run('ours')];
  expect(actual.map(({ outcome }) => outcome)).toEqual(expected.map(({ outcome }) => outcome));
  expect(actual.filter(({ requests }, index) => requests > expected[index].requests)).toEqual([]);
});

tap.test('every public method of the published classes is ours too', async () => {
  for (const own of [ours.Directory, ours.File, ours.MetaData, ours.Trash]) {
    const { name } = own;
    const missing = (theirs: object, mine: object) =>
      Object.getOwnPropertyNames(theirs).filter((key) => !(key in mine));
    const absent = [...missing(published[name], own), ...missing(published[name].prototype, own.prototype)];
    expect(absent.filter((key) => key !== 'listObjectsV2AllPages')).toEqual([]);
  }
});

export default tap.start();
