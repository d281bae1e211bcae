// Makes the write that each message names, beside other processes that do the same, and answers with the outcome.
import { Readable } from 'node:stream';
import { SmartBucket } from '../../dist/bucket.js';

const me = process.argv[2];
let bucket;

const STEPS = {
  async open({ target, name }) {
    await bucket?.smartbucketRef.close();
    bucket = await new SmartBucket(target).getBucketByName(name);
    await bucket.fastPut({ path: `sources/${me}`, contents: me });
  },
  put: () => bucket.fastPut({ path: 'put', contents: me, overwrite: false }),
  stream: () => bucket.fastPutStream({ path: 'stream', readableStream: Readable.from([me]) }),
  copy: () => bucket.fastCopy({ sourcePath: `sources/${me}`, destinationPath: 'copy', overwrite: false }),
  move: () => bucket.fastMove({ sourcePath: `sources/${me}`, destinationPath: 'move' }),
};

process.on('message', (message) =>
  STEPS[message.step](message).then(
    () => process.send('done'),
    (error) => process.send(error.message.startsWith('Object already exists') ? 'taken' : error.stack),
  ),
);
