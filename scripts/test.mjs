// Runs the project's tests: first the guards, under Node's own runner, so that a broken tstest cannot pass itself.
import { spawnSync } from 'node:child_process';

// Extra certificates triple the time that Node takes to start, and the tests start it thousands of times. Only the
// install of peers leaves the machine, and it puts them back.
const { NODE_EXTRA_CA_CERTS, ...rest } = process.env;
const env = { ...rest, TSTEST_KIT_EXTRA_CA_CERTS: NODE_EXTRA_CA_CERTS };

for (const args of [
  ['--test', 'test/guards/runner.guard.mjs'],
  // The limit is for a file that hangs. The longest takes about a minute on an idle machine.
  ['cli.js', 'test/', '--quiet', '--jobs', '2', '--timeout', '900', ...process.argv.slice(2)],
]) {
  const { status } = spawnSync(process.execPath, args, { env, stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}
