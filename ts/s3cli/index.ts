/// <reference types="node" preserve="true" />
export type { S3cliIo } from './io.js';
export { runS3cli } from './run-s3cli.js';
