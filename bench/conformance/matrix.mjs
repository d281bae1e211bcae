// Runs the conformance suite on our providers and on two other S3 servers, and rewrites the matrix in the docs.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { installPeers } from '../peers.mjs';
import { describeMachine } from '../report.mjs';
import { BUCKET } from '../server/servers.mjs';
import { formatMatrix } from './format-matrix.mjs';

const PEERS = { fauxqs: '2.8.0', s3rver: '3.7.1' };
const SEED = '1';
const LOST = /stopped answering during ([\w.-]+)/;
const BLOCK = /(<!-- matrix -->\n).*(<!-- \/matrix -->)/s;

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), 'conformance-matrix-'));
const isOld = Number.parseInt(process.versions.node, 10) < 23;
const peers = installPeers('server', { ...PEERS, ...(isOld && { node: '22' }) });

const COMMANDS = {
  // It encrypts its paging cursors with DES.
  s3rver: [process.execPath, '--openssl-legacy-provider'],
  // It needs Node 22.5.
  fauxqs: [isOld ? join(peers, 'node_modules/node/bin/node') : process.execPath],
};

/** Resolves to each provider's report. The suite gets s3rver's fixed keys, which fauxqs takes too, and none of the user's. */
async function runSuite(args) {
  const env = {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('AWS_'))),
    AWS_ACCESS_KEY_ID: 'S3RVER',
    AWS_SECRET_ACCESS_KEY: 'S3RVER',
    AWS_CONFIG_FILE: join(scratch, 'none'),
    AWS_SHARED_CREDENTIALS_FILE: join(scratch, 'none'),
    AWS_EC2_METADATA_DISABLED: 'true',
  };
  const command = [
    here('../../cli.js'),
    'conformance',
    ...args,
    '--create-buckets',
    '--no-timings',
    '--seed',
    SEED,
    '--json',
  ];
  const { stdout, stderr } = await new Promise((resolve) =>
    execFile(process.execPath, command, { env, maxBuffer: 2 ** 26 }, (_, stdout, stderr) =>
      resolve({ stdout, stderr }),
    ),
  );
  const { problems, providers } = stdout ? JSON.parse(stdout) : { problems: [stderr] };
  if (problems.length > 0) throw new Error(`The suite did not run to its end: ${problems.join('\n')}`);
  return providers;
}

async function runOnFreshServer(name, args) {
  const [node, ...flags] = COMMANDS[name];
  const folder = mkdtempSync(join(scratch, name));
  const server = spawn(node, [...flags, '--no-warnings', here('../server/serve.mjs'), name, peers, folder], {
    stdio: ['pipe', 'pipe', 'ignore'],
  });
  const exited = once(server, 'exit');
  try {
    const [port] = await Promise.race([once(server.stdout, 'data'), exited.then(() => [])]);
    if (!port) throw new Error(`${name} did not start.`);
    const [{ cases }] = await runSuite([`s3://${BUCKET}?endpoint=http://127.0.0.1:${Number(port)}`, ...args]);
    return cases;
  } finally {
    server.kill();
    await exited;
  }
}

/** A case that brings the server down fails, and those after it run on a new server. */
async function runPeer(name) {
  const cases = new Map();
  const crashes = [];
  let args = [];
  do {
    const results = await runOnFreshServer(name, args);
    for (const each of results) cases.set(each.id, each);
    const left = results.filter(({ status, reason }) => status === 'skipped' && LOST.test(reason));
    if (left.length > 0) crashes.push(LOST.exec(left[0].reason)[1]);
    if (new Set(crashes).size < crashes.length) throw new Error(`${name} keeps stopping during ${crashes.at(-1)}.`);
    args = left.length > 0 ? ['--only', left.map(({ id }) => id).join()] : [];
  } while (args.length > 0);
  return { name: `${name} ${PEERS[name]}`, cases: [...cases.values()], crashes };
}

try {
  const [builtIn, ...others] = await Promise.all([runSuite([]), runPeer('s3rver'), runPeer('fauxqs')]);
  const ours = builtIn.map((each) => ({ ...each, name: each.name === 's3' ? 'our server' : each.name }));
  const matrix = formatMatrix([...ours, ...others]);
  const block = `${matrix}\n\nRun with seed ${SEED} on ${describeMachine()}.\n`;
  const page = here('../../docs/conformance-matrix.md');
  const before = readFileSync(page, 'utf8').replaceAll('\r\n', '\n');
  if (!BLOCK.test(before)) throw new Error(`${page} has lost the comments that mark the matrix's place.`);
  writeFileSync(
    page,
    before.replace(BLOCK, (_, start, end) => `${start}\n${block}\n${end}`),
  );
  console.log(block);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
