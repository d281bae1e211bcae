// Does a job at an eighth of its size and then whole, and prints the resident memory: node hold-memory.mjs JOB JSON
import { createReadStream, rmSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { BUCKET } from '../server/servers.mjs';
import { sizeOf, urlOf } from './sides.mjs';

const job = process.argv[2];
const { size, folder, descriptor } = JSON.parse(process.argv[3]);
const CHUNK_SIZE = 1 << 16;

let peak = 0;
function sample() {
  peak = Math.max(peak, process.memoryUsage.rss());
}

async function openBucket() {
  const { SmartBucket } = await import(urlOf('ours', 'bucket'));
  return new SmartBucket(descriptor).getBucketByName(BUCKET);
}

/** Each opens its library, and gives a function that handles this many bytes or keys and says how many it got. */
const JOBS = {
  async 'stream-bucket'() {
    const bucket = await openBucket();
    const source = join(folder, 'source');
    return async (bytes) => {
      writeFileSync(source, '');
      truncateSync(source, bytes);
      await bucket.fastPutStream({ path: 'streamed', readableStream: createReadStream(source) });
      const got = await sizeOf(await bucket.fastGetStream({ path: 'streamed' }, 'nodestream'), sample);
      await bucket.fastRemove({ path: 'streamed' });
      return got;
    };
  },
  async 'stream-fs'() {
    const { SmartFs, SmartFsProviderNode } = await import(urlOf('ours', 'fs'));
    const fs = new SmartFs(new SmartFsProviderNode());
    const path = join(folder, 'streamed');
    return async (bytes) => {
      const writer = (await fs.file(path).writeStream()).getWriter();
      for (let sent = 0; sent < bytes; sent += CHUNK_SIZE) {
        await writer.write(Buffer.alloc(CHUNK_SIZE, 1));
        sample();
      }
      await writer.close();
      const got = Math.min(statSync(path).size, await sizeOf(await fs.file(path).readStream(), sample));
      rmSync(path);
      return got;
    };
  },
  async keys() {
    const bucket = await openBucket();
    return async (count) => {
      let listed = 0;
      for await (const _ of bucket.listAllObjects()) if (++listed === count) break;
      return listed;
    };
  },
};

const run = await JOBS[job]();

async function measure(amount) {
  const began = performance.now();
  const got = await run(amount);
  if (got !== amount) throw new Error(`${job} handled ${got} instead of ${amount}.`);
  sample();
  return { peak, seconds: (performance.now() - began) / 1000 };
}

const before = process.memoryUsage.rss();
setInterval(sample, 10).unref();
const eighth = await measure(Math.ceil(size / 8));
console.log(JSON.stringify({ before, early: eighth.peak, ...(await measure(size)) }));
