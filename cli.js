#!/usr/bin/env node
import { runCli } from './dist/runner.js';

// A run that ends without a verdict must not look like a pass.
process.exitCode = 1;
process.exitCode = await runCli();
