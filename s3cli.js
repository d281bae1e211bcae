#!/usr/bin/env node
import { runS3cli } from './dist/s3cli.js';

process.exitCode = await runS3cli(process.argv.slice(2));
