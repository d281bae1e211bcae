import { Readable } from 'node:stream';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { onEveryStore, openBucket } from '../on-every-store.js';
import { keys, note, open, put, read } from './handles.js';

const LONG = { timeoutMillis: 600_000 };

onEveryStore('a lock shows in the metadata until its holder or force ends it', async ({ bucket }) => {
  const file = await put(bucket, 'f');
  const metadata = await file.getMetaData();
  expect(await metadata.checkLocked()).toEqual(false);
  const before = Date.now();
  await file.lock(LONG);
  expect(await metadata.checkLocked()).toEqual(true);
  expect((await metadata.getLockInfo()).expires).toBeGreaterThanOrEqual(before + LONG.timeoutMillis);
  await metadata.setLock({ lock: 'deploy', expires: before + 9e6 });
  expect(await metadata.getLockInfo()).toEqual({ lock: 'deploy', expires: before + 9e6 });
  for (const _time of [1, 2]) await file.unlock();
  expect(await metadata.metadataFile.getJsonData()).toEqual({});

  await file.lock(LONG);
  await (await open(bucket, 'f')).unlock({ force: true });
  expect(await metadata.checkLocked()).toEqual(false);
  for (const timeoutMillis of [-1, Number.NaN, Infinity]) {
    await expect(file.lock({ timeoutMillis })).rejects.toThrow({ code: 'InvalidArgument' });
  }
});

onEveryStore('a lock refuses every change but those of its holder', async ({ bucket }) => {
  const path = 'd/f';
  await (await put(bucket, path, 'earlier')).delete({ mode: 'trash' });
  const [{ file: earlier }] = await (await bucket.getTrash()).list();
  const holder = await put(bucket, path, 'held');
  const spare = await put(bucket, 'd/spare');
  await holder.lock(LONG);
  const other = await open(bucket, path);
  const metadata = await other.getMetaData();
  const directory = holder.parentDirectoryRef;
  const changes = {
    lock: () => other.lock(),
    unlock: () => other.unlock(),
    setLock: () => metadata.setLock({ lock: 'mine', expires: 0 }),
    removeLock: () => metadata.removeLock({ force: false }),
    update: () => other.updateWithContents({ contents: 'x' }),
    json: () => other.writeJsonData(1),
    note: () => note(bucket, path, 'n', 1),
    forget: () => metadata.deleteCustomMetaData({ key: 'n' }),
    writeSidecar: () => metadata.metadataFile.writeJsonData({}),
    deleteSidecar: () => metadata.metadataFile.delete(),
    delete: () => other.delete(),
    trash: () => other.delete({ mode: 'trash' }),
    moveAway: () => other.move({ path: 'away' }),
    moveOnto: () => spare.move({ path }),
    restoreOnto: () => earlier.restore({ overwrite: true }),
    removeFromDirectory: () => directory.fastRemove({ path: 'f' }),
    deleteDirectory: () => directory.delete({}),
    trashDirectory: () => directory.delete({ mode: 'trash' }),
    moveDirectory: () => directory.move({ path: 'e' }),
    fastPut: () => bucket.fastPut({ path, contents: 'x', overwrite: true }),
    fastPutStream: () => bucket.fastPutStream({ path, readableStream: Readable.from(['x']), overwrite: true }),
    fastCopy: () => bucket.fastCopy({ sourcePath: 'd/spare', destinationPath: path }),
    fastMoveOnto: () => bucket.fastMove({ sourcePath: 'd/spare', destinationPath: path, overwrite: true }),
    fastMoveAway: () => bucket.fastMove({ sourcePath: path, destinationPath: 'away' }),
    fastRemove: () => bucket.fastRemove({ path }),
  };
  const refused = Readable.from(['x']);
  await expect(other.updateWithContents({ contents: refused })).rejects.toThrow({ code: 'Locked' });
  expect(refused.destroyed).toBeTrue();
  const before = await keys(bucket);
  for (const [name, change] of Object.entries(changes)) {
    expect([name, await change().catch((error) => error.code)]).toEqual([name, 'Locked']);
  }
  expect([await keys(bucket), await other.getContentsAsString()]).toEqual([before, 'held']);

  await holder.writeJsonData(2);
  await (await holder.getMetaData()).storeCustomMetaData({ key: 'n', value: 1 });
  await holder.move({ path: 'moved' });
  await expect(bucket.fastRemove({ path: 'moved' })).rejects.toThrow("'moved' is locked until");
  await holder.delete({ mode: 'trash' });
  await (await (await bucket.getTrash()).getTrashedFileByOriginalName({ path: 'moved' })).restore();
  expect(await read(bucket, 'moved')).toEqual('2');
});

onEveryStore('an expired lock stops nobody, and its old holder cannot touch the next one', async ({ bucket }) => {
  const first = await put(bucket, 'f');
  const metadata = await first.getMetaData();
  await first.lock({ timeoutMillis: 2 });
  while (await metadata.checkLocked());
  await bucket.fastPut({ path: 'f', contents: 'free', overwrite: true });
  await (await open(bucket, 'f')).lock(LONG);
  await expect(first.unlock()).rejects.toThrow({ code: 'Locked' });
  await expect(first.writeJsonData(1)).rejects.toThrow({ code: 'Locked' });
});

tap.test('a lock whose answer was lost is held, and locking again says so', async () => {
  const { bucket, s3 } = await openBucket('s3');
  const file = await put(bucket, 'f');
  s3?.faults.add({ operation: 'PutObject', times: 1, reset: 'after' });
  await expect(file.lock(LONG)).rejects.toThrow({ code: 'Unavailable' });
  await expect((await open(bucket, 'f')).lock()).rejects.toThrow({ code: 'Locked' });
  await file.lock(LONG);
});

export default tap.start();
