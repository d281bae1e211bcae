import { createReadStream } from 'node:fs';
import { BUCKET } from '../server/servers.mjs';
import { countOf, sizeOf } from './sides.mjs';

const BODY = Buffer.from(JSON.stringify({ text: 'x'.repeat(4085) }));
export const LARGE = Buffer.alloc(4 << 20, 'large');
const LISTED = 1200;

const objects = (count, entryAt) => Object.fromEntries(Array.from({ length: count }, (_, index) => entryAt(index)));
const path = (index) => `folder/${index}.json`;

/** An operation's `objects(calls)` is what the bucket holds when a round starts. By default, a file for each call. */
export const someFiles = (calls) => objects(calls, (index) => [path(index), BODY]);
const withMetadata = (calls) => ({
  ...someFiles(calls),
  ...objects(calls, (index) => [`${path(index)}.metadata`, '{"custom_colour":"red"}']),
});
const manyKeys = () => objects(LISTED, (index) => [`${index % 12}/${index}.txt`, '']);
const oneLarge = () => ({ large: LARGE });

const has = (keyAt) => (context, index) => context.bucket.fastExists({ path: keyAt(index) });
const lacks = (keyAt) => async (context, index) => !(await has(keyAt)(context, index));
const moved = (index) => `folder/moved-${index}`;
const folder = ({ base }) => base.getSubDirectoryByName('folder');
const file = async (context, index) => (await folder(context)).getFile({ path: `${index}.json` });
const metadata = async (context, index) => (await file(context, index)).getMetaData();
const colour = async (context, index) => (await metadata(context, index)).getCustomMetaData({ key: 'colour' });
const isLocked = async (context, index) => Boolean(await (await metadata(context, index)).checkLocked());
const onFile = (operation) => ({ subject: file, ...operation });
const onMetadata = (operation) => ({ objects: withMetadata, subject: metadata, ...operation });
const listing = (operation) => ({ objects: manyKeys, calls: 1, gives: LISTED, ...operation });

const observed = (observable, weigh) =>
  new Promise((resolve, reject) => {
    let total = 0;
    observable.subscribe({ next: (item) => (total += weigh(item)), error: reject, complete: () => resolve(total) });
  });

const LOCKS = 'locks are enforced';
const CARRIED = 'a move carries metadata along, and locks are enforced';

export const BUCKET_OPERATIONS = {
  createBucket: { run: ({ storage }, index) => storage.createBucket(`made-${index}`) },
  removeBucket: {
    subject: async ({ storage }, index) => (await storage.createBucket(`made-${index}`)).name,
    run: ({ storage }, name) => storage.removeBucket(name),
  },
  getBucketByName: { run: async ({ storage }) => (await storage.getBucketByName(BUCKET)).name, gives: BUCKET },
  bucketExists: { run: ({ storage }) => storage.bucketExists(BUCKET), gives: true },
  fastPut: {
    run: ({ bucket }, index) => bucket.fastPut({ path: `new-${index}`, contents: BODY }),
    leaves: has((index) => `new-${index}`),
  },
  'fastPut in a folder': {
    run: ({ bucket }, index) => bucket.fastPut({ path: moved(index), contents: BODY }),
    leaves: has(moved),
  },
  'fastPut, overwriting': {
    run: ({ bucket }, index) => bucket.fastPut({ path: path(index), contents: BODY, overwrite: true }),
    guarantee: LOCKS,
  },
  'fastPutStream of 4 MiB': {
    calls: 1,
    run: ({ bucket, largeFile }) => bucket.fastPutStream({ path: 'new', readableStream: createReadStream(largeFile) }),
    leaves: async ({ bucket }) => (await bucket.fastStat({ path: 'new' })).ContentLength === LARGE.length,
  },
  fastGet: { run: ({ bucket }, index) => bucket.fastGet({ path: path(index) }), gives: BODY },
  ...Object.fromEntries(
    Object.entries({
      fastGet: async (bucket) => (await bucket.fastGet({ path: 'large' })).length,
      'Node stream': async (bucket) => sizeOf(await bucket.fastGetStream({ path: 'large' }, 'nodestream')),
      'Web stream': async (bucket) => sizeOf(await bucket.fastGetStream({ path: 'large' }, 'webstream')),
      'replay subject': async (bucket) =>
        observed(await bucket.fastGetReplaySubject({ path: 'large' }), (chunk) => chunk.length),
    }).map(([name, read]) => [
      `${name} of 4 MiB`,
      { objects: oneLarge, calls: 1, run: ({ bucket }) => read(bucket), gives: LARGE.length },
    ]),
  ),
  fastExists: { run: has(path), gives: true },
  'fastExists, missing': { run: has(moved), gives: false },
  fastStat: {
    run: async ({ bucket }, index) => (await bucket.fastStat({ path: path(index) })).ContentLength,
    gives: BODY.length,
  },
  fastCopy: {
    run: ({ bucket }, index) => bucket.fastCopy({ sourcePath: path(index), destinationPath: moved(index) }),
    leaves: has(moved),
    guarantee: LOCKS,
  },
  fastMove: {
    run: ({ bucket }, index) => bucket.fastMove({ sourcePath: path(index), destinationPath: moved(index) }),
    leaves: has(moved),
    guarantee: CARRIED,
  },
  fastRemove: {
    run: ({ bucket }, index) => bucket.fastRemove({ path: path(index) }),
    leaves: lacks(path),
    guarantee: LOCKS,
  },
  isFile: { run: ({ bucket }, index) => bucket.isFile({ path: path(index) }), gives: true },
  isDirectory: { run: ({ bucket }) => bucket.isDirectory({ path: 'folder' }), gives: true },
  getMagicBytes: {
    run: ({ bucket }, index) => bucket.getMagicBytes({ path: path(index), length: 8 }),
    gives: BODY.subarray(0, 8),
  },
  'listAllObjects of 1,200': listing({ run: ({ bucket }) => countOf(bucket.listAllObjects()) }),
  listAllObjectsArray: listing({ run: async ({ bucket }) => (await bucket.listAllObjectsArray()).length }),
  listAllObjectsObservable: listing({ run: ({ bucket }) => observed(bucket.listAllObjectsObservable(), () => 1) }),
  'findByGlob, anywhere': listing({ run: ({ bucket }) => countOf(bucket.findByGlob('**/*.txt')) }),
  'findByGlob, in a folder': listing({ run: ({ bucket }) => countOf(bucket.findByGlob('7/*')), gives: LISTED / 12 }),
  'cursor, pages of 200': listing({
    async run({ bucket }) {
      const cursor = bucket.createCursor('', { pageSize: 200 });
      let count = 0;
      while (cursor.hasMore()) count += (await cursor.next()).keys.length;
      return count;
    },
  }),
  'watcher, start and stop': listing({
    async run({ bucket }) {
      let count = 0;
      const watcher = bucket.createWatcher({ includeInitial: true }).on('change', () => count++);
      await watcher.start();
      await watcher.stop();
      return count;
    },
  }),
  cleanAllContents: listing({
    run: ({ bucket }) => bucket.cleanAllContents(),
    gives: undefined,
    leaves: async ({ bucket }) => (await bucket.listAllObjectsArray()).length === 0,
  }),
  getSubDirectoryByName: { run: async (context) => (await folder(context)).getBasePath(), gives: 'folder/' },
  directoryExists: { run: ({ base }) => base.directoryExists('folder'), gives: true },
  listDirectories: { run: async ({ base }) => (await base.listDirectories()).length, gives: 1 },
  listFiles: { calls: 8, subject: folder, run: async (_, each) => (await each.listFiles()).length, gives: 8 },
  getTreeArray: { calls: 8, subject: folder, run: async (_, each) => (await each.getTreeArray()).length, gives: 8 },
  getFile: { run: ({ base }, index) => base.getFile({ path: path(index) }) },
  createEmptyFile: { run: ({ base }, index) => base.createEmptyFile(moved(index)), leaves: has(moved) },
  'Directory.delete of 8 files': {
    objects: () => someFiles(8),
    calls: 1,
    subject: folder,
    run: (_, each) => each.delete({ mode: 'permanent' }),
    leaves: lacks(path),
  },
  getJsonData: onFile({ run: (_, each) => each.getJsonData(), gives: JSON.parse(BODY) }),
  writeJsonData: onFile({ run: (_, each) => each.writeJsonData({ written: true }), guarantee: LOCKS }),
  'File.move': onFile({
    objects: withMetadata,
    run: (_, each) => each.move({ path: `folder/moved-${Number.parseInt(each.name, 10)}` }),
    leaves: has((index) => `${moved(index)}.metadata`),
  }),
  'File.delete': onFile({ run: (_, each) => each.delete({ mode: 'permanent' }), leaves: lacks(path) }),
  'File.delete to the trash': onFile({
    calls: 3,
    run: (_, each) => each.delete({ mode: 'trash' }),
    leaves: lacks(path),
  }),
  'File.restore': {
    calls: 3,
    async subject(context, index) {
      await (await file(context, index)).delete({ mode: 'trash' });
      return context.base.getFile({ path: path(index), getFromTrash: true });
    },
    run: (_, each) => each.restore({ useOriginalPath: true }),
    leaves: has(path),
  },
  lock: onFile({ run: (_, each) => each.lock({ timeoutMillis: 60_000 }), leaves: isLocked }),
  unlock: {
    async subject(context, index) {
      const locked = await file(context, index);
      await locked.lock({ timeoutMillis: 60_000 });
      return locked;
    },
    run: (_, each) => each.unlock(),
    leaves: async (context, index) => !(await isLocked(context, index)),
  },
  hasMetaData: onFile({ objects: withMetadata, run: (_, each) => each.hasMetaData(), gives: true }),
  getMetaData: onFile({ objects: withMetadata, run: (_, each) => each.getMetaData() }),
  getCustomMetaData: onMetadata({ run: (_, each) => each.getCustomMetaData({ key: 'colour' }), gives: 'red' }),
  storeCustomMetaData: onMetadata({
    run: (_, each) => each.storeCustomMetaData({ key: 'colour', value: 'blue' }),
    leaves: async (context, index) => (await colour(context, index)) === 'blue',
  }),
  deleteCustomMetaData: onMetadata({
    run: (_, each) => each.deleteCustomMetaData({ key: 'colour' }),
    leaves: async (context, index) => (await colour(context, index)) === undefined,
  }),
  checkLocked: onMetadata({ run: async (_, each) => Boolean(await each.checkLocked()), gives: false }),
  getSizeInBytes: onMetadata({ run: (_, each) => each.getSizeInBytes(), gives: BODY.length }),
  'getFileType by magic bytes': onMetadata({ run: (_, each) => each.getFileType({ useMagicBytes: true }) }),
};
