// SmartBucket and SmartFs beside the published packages. Name rows to run only those. ROUNDS overrides how often each
// side runs, ONLY is a pattern for operations' names, and MIB and KEYS are the sizes for the memory rows.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { median, printFigure, runRows } from '../report.mjs';
import { BUCKET } from '../server/servers.mjs';
import { scratchFolder } from '../storage/sides.mjs';
import { BUCKET_OPERATIONS, LARGE, someFiles } from './bucket-operations.mjs';
import { compare } from './compare.mjs';
import { FS_OPERATIONS } from './fs-operations.mjs';
import { quietly, SIDES, urlOf } from './sides.mjs';
import { startServer } from './start-server.mjs';

const MIB = Number(process.env.MIB ?? 2048);
const KEYS = Number(process.env.KEYS ?? 1_000_000);

const node = (...args) => execFileSync(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit'] }).toString();

async function withServer(use, ...folder) {
  const server = await startServer(...folder);
  await use(server).finally(() => server.stop());
}

async function compareBuckets(server) {
  const largeFile = join(scratchFolder(), 'large');
  writeFileSync(largeFile, LARGE);
  const contexts = {};
  for (const side of SIDES) {
    const storage = new (await import(urlOf(side, 'bucket'))).SmartBucket(server.descriptor);
    const bucket = await quietly(() => storage.getBucketByName(BUCKET));
    contexts[side] = { storage, bucket, base: await bucket.getBaseDirectory(), largeFile };
  }
  await compare(BUCKET_OPERATIONS, {
    calls: 6,
    rounds: 7,
    countRequests: () => server.ask('countRequests'),
    async setUp(side, { objects = someFiles }, calls) {
      await server.ask('replaceObjects', objects(calls));
      return contexts[side];
    },
  });
}

/** Each round has a new provider and a new folder. */
async function compareFs(provider, { makeRoot, ...sizes }) {
  await compare(FS_OPERATIONS, {
    ...sizes,
    async setUp(side) {
      const library = await import(urlOf(side, 'fs'));
      const context = { fs: new library.SmartFs(new library[provider]()), root: makeRoot() };
      await context.fs.directory(context.root).recursive().create();
      return context;
    },
  });
}

/** Times a new process from just before the import until `then` has run. Under `-e` that would start Node's loader too. */
function compareImports(label, library, target, then = '') {
  const program = join(scratchFolder(), 'import.mjs');
  const times = { ours: [], published: [] };
  for (let round = 0; round < Number(process.env.ROUNDS ?? 5); round++) {
    for (const side of round % 2 === 0 ? SIDES : SIDES.toReversed()) {
      const script = `const began = performance.now();
        const library = await import(${JSON.stringify(urlOf(side, library))});
        ${then}
        console.log(performance.now() - began);`;
      writeFileSync(program, script);
      times[side].push(Number(node(program)));
    }
  }
  const [ours, published] = SIDES.map((side) => median(times[side]));
  console.log(`  ${label}: ours ${ours.toFixed(1)} ms, published ${published.toFixed(1)} ms`);
  printFigure(`${label}, times faster`, published / ours, target);
}

/** The job is a process of its own, so that only its memory is counted. */
function measureMemory(job, label, settings) {
  const script = fileURLToPath(new URL('./hold-memory.mjs', import.meta.url));
  const { before, early, peak, seconds } = JSON.parse(node(script, job, JSON.stringify(settings)));
  const megabytes = (bytes) => `${Math.round(bytes / 1e6)} MB`;
  console.log(`  ${label} in ${seconds.toFixed(1)} s`);
  console.log(
    `  resident: ${megabytes(before)} before, up to ${megabytes(early)} for an eighth, ${megabytes(peak)} for all`,
  );
  printFigure('peak, times that for an eighth', peak / early, { atMost: 1.5 });
}

await runRows({
  bucket: () => withServer(compareBuckets),
  'fs-node'() {
    const folder = scratchFolder();
    let root;
    const makeRoot = () => {
      if (root) rmSync(root, { recursive: true });
      root = mkdtempSync(join(folder, 'round-'));
      return root;
    };
    return compareFs('SmartFsProviderNode', { makeRoot, calls: 40, rounds: 11 });
  },
  'fs-memory': () => compareFs('SmartFsProviderMemory', { makeRoot: () => '/round', calls: 300, rounds: 31 }),
  import: () =>
    withServer(async ({ descriptor }) => {
      compareImports('SmartFs', 'fs', { atLeast: 3 });
      compareImports('SmartBucket', 'bucket', { atLeast: 3 });
      // We load the AWS SDK with the first request, so the import alone does not tell the whole cost on S3.
      const request = `await new library.SmartBucket(${JSON.stringify(descriptor)}).bucketExists('${BUCKET}');`;
      compareImports('SmartBucket with its first request', 'bucket', undefined, request);
    }),
  'stream-bucket': () =>
    withServer(async ({ descriptor }) => {
      const settings = { size: MIB * 2 ** 20, folder: scratchFolder(), descriptor };
      measureMemory('stream-bucket', `${MIB} MiB up and down`, settings);
    }, scratchFolder()),
  'stream-fs': () =>
    measureMemory('stream-fs', `${MIB} MiB written and read`, { size: MIB * 2 ** 20, folder: scratchFolder() }),
  keys: () =>
    withServer(async ({ descriptor, ask }) => {
      await ask('addKeys', KEYS);
      measureMemory('keys', `${KEYS.toLocaleString('en')} keys`, { size: KEYS, descriptor });
    }),
});
