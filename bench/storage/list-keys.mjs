// Lists many keys and prints what that held in memory: node --expose-gc list-keys.mjs COUNT PROVIDER [FOLDER | CONFIG]
import { linkSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openStore } from '../../dist/storage.js';

const [count, provider, place] = [Number(process.argv[2]), ...process.argv.slice(3)];
const FOLDER_SIZE = Number(process.env.FOLDER_SIZE ?? 1000);
const keyAt = (index) =>
  `${String(Math.floor(index / FOLDER_SIZE)).padStart(4, '0')}/${String(index).padStart(7, '0')}`;

/** Each gives a store that holds the keys. */
const FILLED = {
  async memory() {
    const store = await openStore('memory:');
    for (let index = 0; index < count; index++) await store.put(keyAt(index), '');
    return store;
  },
  /** Hard links are ordinary files to the store, and are made several times faster. */
  fs() {
    let file;
    for (let index = 0; index < count; index++) {
      const path = join(place, keyAt(index));
      if (index % FOLDER_SIZE === 0) mkdirSync(join(path, '..'));
      if (index % 1000 === 0) file = path;
      if (path === file) writeFileSync(path, '');
      else linkSync(file, path);
    }
    return openStore({ provider: 'fs', root: place });
  },
  s3: () => openStore(JSON.parse(place)),
};

function liveBytes() {
  globalThis.gc();
  const { heapUsed, external } = process.memoryUsage();
  return heapUsed + external;
}

const store = await FILLED[provider]();
await store.exists('warm-up');
const before = liveBytes();
const samples = [];
let [listed, last, rss] = [0, '', 0];
const began = performance.now();
for await (const { key } of store.iterate()) {
  if (key <= last) throw new Error(`${key} was listed after ${last}.`);
  last = key;
  if (++listed % Math.ceil(count / 20) !== 0) continue;
  rss = Math.max(rss, process.memoryUsage.rss());
  samples.push(liveBytes());
}
if (listed !== count) throw new Error(`${listed} keys were listed instead of ${count}.`);
const seconds = (performance.now() - began) / 1000;
console.log(JSON.stringify({ seconds, before, early: samples[0], most: Math.max(...samples), rss }));
await store.close();
