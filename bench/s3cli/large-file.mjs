import { equal } from 'node:assert/strict';
import { createHash, randomBytes } from 'node:crypto';
import { closeSync, createReadStream, fsyncSync, openSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { median, printFigure } from '../report.mjs';
import { scratchFolder } from '../storage/sides.mjs';
import { openSides, startServer } from './sides.mjs';

const MIB = 1024 * 1024;
const KEY = 'large.bin';

/** Every MiB is numbered, so that parts in the wrong order change the digest. */
function writeLargeFile(path, mebibytes) {
  const block = randomBytes(MIB);
  const hash = createHash('sha256');
  const file = openSync(path, 'w');
  for (let index = 0; index < mebibytes; index++) {
    block.writeUInt32BE(index);
    hash.update(block);
    writeFileSync(file, block);
  }
  // Or the first side would share the disk with this write.
  fsyncSync(file);
  closeSync(file);
  return hash.digest('hex');
}

async function digestOf(chunks) {
  const hash = createHash('sha256');
  for await (const chunk of chunks) hash.update(chunk);
  return hash.digest('hex');
}

/** The server is on disk, and holds one copy at a time. */
export async function measureLargeFile(names, mebibytes, rounds) {
  const folder = scratchFolder();
  const [source, copy] = [join(folder, 'source.bin'), join(folder, 'copy.bin')];
  const expected = writeLargeFile(source, mebibytes);
  const { endpoint, store, stop } = await startServer(scratchFolder());
  const sides = openSides(names, endpoint);
  const results = { push: [], pull: [], 'push from stdin': [] };
  const withMemory = true;
  for (let round = 0; round < rounds; round++) {
    for (const { name, run } of sides) {
      results.push.push({ name, ...(await run('push', source, KEY, { withMemory })) });
      results.pull.push({ name, ...(await run('pull', KEY, copy, { withMemory })) });
      equal(await digestOf(createReadStream(copy, { highWaterMark: MIB })), expected, `${name} changed the file`);
      rmSync(copy);
      await store.delete(KEY);
      results['push from stdin'].push({ name, ...(await run('push', '-', KEY, { withMemory, piped: source })) });
      equal(await digestOf((await store.get(KEY)).stream()), expected, `${name} changed the stream`);
      await store.delete(KEY);
    }
  }
  await stop();
  for (const [job, runs] of Object.entries(results)) {
    const [ours, ...peers] = sides.map(({ name }) => {
      const own = runs.filter((run) => run.name === name);
      const megabytes = Math.max(...own.map(({ peak }) => peak)) / 1e6;
      return { name, seconds: median(own.map(({ seconds }) => seconds)), megabytes };
    });
    const describe = ({ name, seconds, megabytes }) =>
      `${name} ${seconds.toFixed(1)} s${megabytes ? ` in ${megabytes.toFixed(0)} MB` : ''}`;
    console.log(`  ${job}, ${mebibytes.toLocaleString('en')} MiB: ${[ours, ...peers].map(describe).join(', ')}`);
    for (const { name, seconds } of peers)
      printFigure(`  times faster than ${name}`, seconds / ours.seconds, { atLeast: 1 });
    if (ours.megabytes) printFigure('  peak memory in MB', ours.megabytes, { atMost: 250 });
    else console.log('    peak memory is not measured: that needs GNU time at /usr/bin/time');
  }
}
