import { Readable } from 'node:stream';
import { type Bucket, type File, SmartBucket } from '../../../ts/bucket/index.js';

export interface Order {
  target: SmartBucket['config'];
  bucket: string;
  action: 'open' | keyof typeof actions;
  path: string;
  id: number;
}

const buckets = new Map<string, Bucket>();

async function directoryOf({ target, bucket: name }: Order) {
  const bucket = buckets.get(name) ?? (await new SmartBucket(target).getBucketByName(name));
  buckets.set(name, bucket);
  return bucket.getBaseDirectory();
}

const bucketOf = (file: File) => file.parentDirectoryRef.bucketRef;

const actions = {
  put: (file: File) => bucketOf(file).fastPut({ path: 'put', contents: file.name, overwrite: false }),
  stream: (file: File) => bucketOf(file).fastPutStream({ path: 'stream', readableStream: Readable.from([file.name]) }),
  copy: (file: File) => bucketOf(file).fastCopy({ sourcePath: file.name, destinationPath: 'copy', overwrite: false }),
  move: (file: File) => bucketOf(file).fastMove({ sourcePath: file.name, destinationPath: 'move' }),
  lock: (file: File) => file.lock({ timeoutMillis: 600_000 }),
  note: async (file: File, id: number) => (await file.getMetaData()).storeCustomMetaData({ key: `k${id}`, value: id }),
  restore: (file: File) => file.restore({ toPath: 'restored' }),
};

let file: File;

/** Opening comes first, so that all racers are ready when the race starts. */
async function obey(order: Order) {
  if (order.action !== 'open') return actions[order.action](file, order.id);
  file = await (await directoryOf(order)).getFile({ path: order.path, getFromTrash: true });
}

process.on('message', (order: Order) => {
  obey(order).then(
    () => process.send?.('done'),
    (error) => process.send?.(error.code ?? String(error)),
  );
});
process.on('disconnect', () => process.exit());
