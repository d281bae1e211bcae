import { execFile, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { installPeers } from '../peers.mjs';
import { median } from '../report.mjs';
import { BODY, prepareRequests, serialise } from './prepare-requests.mjs';

const ROUNDS = Number(process.env.ROUNDS ?? 3);
const SECONDS = 2;
const here = (name) => fileURLToPath(new URL(name, import.meta.url));

/** fauxqs needs Node 22.5, so under an older one every side runs on the Node of the `node` package. */
function setUp() {
  const isOld = Number.parseInt(process.versions.node, 10) < 23;
  const peers = installPeers('server', { fauxqs: '2.8.0', s3rver: '3.7.1', ...(isOld && { node: '22' }) });
  const node = isOld ? join(peers, 'node_modules/node/bin/node') : process.execPath;
  console.log(`  every side on Node ${execFileSync(node, ['-p', 'process.versions.node']).toString().trim()}`);
  return { peers, node };
}

async function startSide(name, { peers, node }, scratch) {
  const folder = join(scratch, name);
  mkdirSync(folder);
  const child = spawn(node, ['--no-warnings', here('serve.mjs'), name, peers, folder], {
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const exited = once(child, 'exit');
  const [port] = await Promise.race([once(child.stdout, 'data'), exited.then(() => [])]);
  if (!port) throw new Error(`The side ${name} did not start.`);
  const stop = () => {
    child.stdin.end();
    return exited;
  };
  return { name, port: Number(port), stop };
}

/** Sends each request once, and checks what wrk does not: that the status is 200 and the bytes are right. */
async function verify({ name, port }, requests) {
  for (const { method, path, headers, body } of requests) {
    const [response] = await once(request({ host: '127.0.0.1', port, method, path, headers }).end(body), 'response');
    const bytes = await buffer(response);
    if (response.statusCode === 200 && (method === 'PUT' || bytes.equals(BODY))) continue;
    throw new Error(`${name} answered ${method} ${path} with ${response.statusCode}: ${bytes.subarray(0, 300)}`);
  }
}

async function load({ name, port }, file, seconds) {
  const parameters = [
    '-t1',
    '-c16',
    `-d${seconds}s`,
    '-s',
    here('requests.lua'),
    `http://127.0.0.1:${port}`,
    '--',
    file,
  ];
  const { stdout } = await promisify(execFile)('wrk', parameters).catch((error) => {
    throw error.code === 'ENOENT'
      ? new Error('This benchmark needs wrk. Install it with your package manager.')
      : error;
  });
  const { requests, microseconds, refused, lost } = JSON.parse(stdout.trim().split('\n').at(-1));
  if (refused || lost || !requests)
    throw new Error(`${name} refused ${refused} requests of ${requests}, and lost ${lost}.`);
  return (requests * 1e6) / microseconds;
}

/** Requests a second, as `{ GET: { side: median }, PUT: … }`. The sides get the same requests, and take turns. */
export async function compareLoad(names, { isSigned = false } = {}) {
  const environment = setUp();
  const scratch = mkdtempSync(join(tmpdir(), 'bench-server-'));
  const sides = [];
  const rates = { PUT: {}, GET: {} };
  try {
    for (const name of names) sides.push(await startSide(name, environment, scratch));
    for (const method of Object.keys(rates)) {
      const runs = sides.map((side) => ({ side, file: join(scratch, `${side.name}.requests`), rates: [] }));
      for (const { side, file } of runs) {
        const requests = prepareRequests(method, side.port, isSigned);
        await verify(side, requests);
        writeFileSync(file, serialise(requests));
        await load(side, file, 1);
      }
      for (let round = 0; round < ROUNDS; round++) {
        for (const run of runs) run.rates.push(await load(run.side, run.file, SECONDS));
      }
      for (const run of runs) {
        rates[method][run.side.name] = median(run.rates);
        const [least, middle, most] = [Math.min(...run.rates), median(run.rates), Math.max(...run.rates)].map(
          Math.round,
        );
        console.log(`  ${method} ${run.side.name}: ${middle} a second (${least} to ${most})`);
        // wrk leaves in mid-request, which tears an object in a store whose writes are not atomic.
        if (method === 'PUT') await verify(run.side, prepareRequests(method, run.side.port, isSigned));
      }
    }
    return rates;
  } finally {
    await Promise.all(sides.map((side) => side.stop()));
    rmSync(scratch, { recursive: true, force: true });
  }
}

/** Milliseconds to import and start, and for each further server: `{ side: { first, further } }`. */
export function compareStart(names) {
  const { peers, node } = setUp();
  const { NODE_EXTRA_CA_CERTS: _, ...env } = process.env;
  const rounds = Array.from({ length: ROUNDS * 3 }, () =>
    names.map((name) => JSON.parse(execFileSync(node, ['--no-warnings', here('start.mjs'), name, peers], { env }))),
  );
  return Object.fromEntries(
    names.map((name, index) => {
      const first = median(rounds.map((round) => round[index][0]));
      const further = median(rounds.flatMap((round) => round[index].slice(1)));
      console.log(`  ${name}: ${first.toFixed(1)} ms, then ${further.toFixed(2)} ms`);
      return [name, { first, further }];
    }),
  );
}
