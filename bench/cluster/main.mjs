// The cluster's own tests, and then four nodes on a network of their own. `four-nodes` as an argument runs only those.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { describeMachine } from '../report.mjs';

const cwd = fileURLToPath(new URL('../..', import.meta.url));
const env = { ...process.env, TSTEST_REQUIRE_CEPH: '1', AWS_EC2_METADATA_DISABLED: 'true' };
const run = (command, ...args) => spawnSync(command, args, { cwd, env, stdio: 'inherit' }).status === 0;
const tstest = (path) => [process.execPath, 'cli.js', path, '--verbose', '--timeout', '3600'];
const ON_LOOPBACK = ['growth', 'replacing', 'scheduled-scrub'].map((name) => `bench/cluster/${name}.test.mjs`);

// Namespaces, links and processes all end with this one, and the machine's own network is never touched.
const APART = ['--net', '--mount', '--pid', '--fork', '--kill-child', '--mount-proc'];
const asRoot = process.getuid() === 0 ? [] : ['--user', '--map-root-user'];
// The shell stays as the first process, to collect those whose parents have gone.
const INSIDE = ['bash', '-c', 'mount -t tmpfs none /run && "$@"; exit $?', 'bash'];

console.log(describeMachine());
const results = [
  process.argv.includes('four-nodes') || run(...tstest('test/cluster/'), ...ON_LOOPBACK),
  run('unshare', ...asRoot, ...APART, ...INSIDE, ...tstest('bench/cluster/four-nodes.test.mjs')),
];
process.exitCode = results.every(Boolean) ? 0 : 1;
