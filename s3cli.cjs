#!/usr/bin/env node
// CommonJS starts sooner than an ES module. A run that never settles must not look like a success.
process.exitCode = 1;
require('./dist/s3cli.cjs')
  .runS3cli(process.argv.slice(2))
  .then((code) => {
    process.exitCode = code;
  });
