// The storage providers beside their peers. Name rows to run only those; ROUNDS overrides how often each side runs.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { printFigure, runRows } from '../report.mjs';
import { compare } from './compare.mjs';
import { bareSdk, ours, scratchFolder, startServer, unstorage } from './sides.mjs';

const LISTED = Number(process.env.KEYS ?? 1_000_000);

/** The reader is a process of its own, so that only its memory is counted. */
function measureListing(...args) {
  const script = fileURLToPath(new URL('./list-keys.mjs', import.meta.url));
  const output = execFileSync(process.execPath, ['--expose-gc', script, String(LISTED), ...args], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const { seconds, before, early, most, rss } = JSON.parse(output);
  const megabytes = (bytes) => `${(bytes / 1e6).toFixed(1)} MB`;
  console.log(`  ${LISTED.toLocaleString('en')} keys in ${seconds.toFixed(1)} s, at most ${megabytes(rss)} resident`);
  console.log(
    `  live memory: ${megabytes(before)} before, ${megabytes(early)} after a twentieth, at most ${megabytes(most)}`,
  );
  printFigure('MB that the listing holds', (most - before) / 1e6, { atMost: 10 });
}

await runRows({
  async s3() {
    const server = await startServer();
    const sides = { s3: await ours(server.config), sdk: await bareSdk(server.config) };
    const times = await compare(sides, { keys: 40, rounds: 25 });
    for (const [operation, { s3, sdk }] of Object.entries(times)) {
      printFigure(`${operation}, times the cost of the bare SDK`, s3 / sdk, { atMost: 1.1 });
    }
    server.stop();
  },
  async fs() {
    const sides = { fs: await ours({ provider: 'fs', root: scratchFolder() }), unstorage: await unstorage() };
    const times = await compare(sides, { keys: 200, rounds: 15 });
    for (const [operation, { fs, unstorage }] of Object.entries(times)) {
      printFigure(`${operation}, times the cost of unstorage`, fs / unstorage, { atMost: 1.5 });
    }
  },
  async memory() {
    const sides = { memory: await ours('memory:'), fs: await ours({ provider: 'fs', root: scratchFolder() }) };
    const times = await compare(sides, { keys: 200, rounds: 25 });
    for (const [operation, { memory, fs }] of Object.entries(times)) {
      printFigure(`${operation}, times faster than fs`, fs / memory, operation === 'all' ? { atLeast: 20 } : undefined);
    }
  },
  'list-memory': () => measureListing('memory'),
  'list-fs': () => measureListing('fs', scratchFolder()),
  async 'list-s3'() {
    const server = await startServer(LISTED);
    measureListing('s3', JSON.stringify(server.config));
    server.stop();
  },
});
