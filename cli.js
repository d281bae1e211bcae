#!/usr/bin/env node
// A run that ends without a verdict must not look like a pass.
process.exitCode = 1;
// require() starts sooner than import.
const { runCli } = process.getBuiltinModule('node:module').createRequire(import.meta.url)('./dist/runner.cjs');
process.exitCode = await runCli();
