#!/usr/bin/env node
// A run that ends without a verdict must not look like a pass.
process.exitCode = 1;
if (!process.getBuiltinModule) {
  console.error(`tstest: Node ${process.version} is too old. Use the latest release of Node 20, 22 or later.`);
  process.exit(2);
}
// require() starts sooner than import.
const require = process.getBuiltinModule('node:module').createRequire(import.meta.url);
if (!require('node:fs').existsSync(new URL('dist/runner.cjs', import.meta.url))) {
  console.error(
    'tstest: this copy of tstest-kit has not been built. An install from git must be allowed to run its "prepare" script; a tarball needs none. In a clone, run `npm install`.',
  );
  process.exit(2);
}
process.exitCode = await require('./dist/runner.cjs').runCli();
