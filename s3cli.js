#!/usr/bin/env node
// require() starts sooner than import.
const { runS3cli } = process.getBuiltinModule('node:module').createRequire(import.meta.url)('./dist/s3cli.cjs');
process.exitCode = await runS3cli(process.argv.slice(2));
