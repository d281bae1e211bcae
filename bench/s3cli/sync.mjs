import { deepEqual } from 'node:assert/strict';
import { createHash, randomBytes } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { median, printFigure } from '../report.mjs';
import { scratchFolder } from '../storage/sides.mjs';
import { openSides, startServer } from './sides.mjs';

const md5 = (bytes) => createHash('md5').update(bytes).digest('hex');

function writeTree(count) {
  const root = scratchFolder();
  for (let index = 0; index < count; index++) {
    const path = join(root, `folder-${index % 20}`, `file-${index}.bin`);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, randomBytes(4096));
  }
  return root;
}

function digestsOnDisk(root) {
  const files = readdirSync(root, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const paths = files.map(({ parentPath, name }) => join(parentPath, name));
  return new Map(paths.map((path) => [relative(root, path).replaceAll(sep, '/'), md5(readFileSync(path))]));
}

/** The etag of a small object is the MD5 that the server took of it. */
async function digestsInStore(store, prefix) {
  const digests = new Map();
  let cursor;
  do {
    const page = await store.list({ prefix, cursor });
    for (const { key, etag } of page.objects) digests.set(key.slice(prefix.length), etag);
    cursor = page.cursor;
  } while (cursor);
  return digests;
}

/** The server is in memory, so that the clients are measured and not its disk. */
export async function measureSync(names, count, rounds) {
  const tree = writeTree(count);
  const expected = digestsOnDisk(tree);
  const { endpoint, store, stop } = await startServer();
  const sides = openSides(names, endpoint);
  // Otherwise the first side would meet a server that V8 has not compiled yet.
  await sides[0].run('up', tree, 'warm-up/');
  const times = { up: {}, unchanged: {}, down: {} };
  for (let round = 0; round < rounds; round++) {
    for (const { name, run } of sides) {
      const record = (job, { seconds }) =>
        Object.assign(times[job], { [name]: [...(times[job][name] ?? []), seconds] });
      const prefix = `${name}-${round}/`;
      record('up', await run('up', tree, prefix));
      deepEqual(await digestsInStore(store, prefix), expected, `${name} did not upload the tree`);
      record('unchanged', await run('up', tree, prefix));
      const copy = scratchFolder();
      record('down', await run('down', prefix, copy));
      deepEqual(digestsOnDisk(copy), expected, `${name} did not download the tree`);
    }
  }
  await stop();
  for (const [job, bySide] of Object.entries(times)) {
    const seconds = Object.entries(bySide).map(([name, values]) => `${name} ${median(values).toFixed(2)} s`);
    console.log(`  ${job}, ${count.toLocaleString('en')} files of 4 KiB: ${seconds.join(', ')}`);
    for (const { name } of sides.slice(1)) {
      const target = name === 'aws' && job !== 'unchanged' ? { atLeast: 2.5 } : undefined;
      printFigure(`  times faster than ${name}`, median(bySide[name]) / median(bySide.s3cli), target);
    }
  }
}
