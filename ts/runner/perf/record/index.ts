export { buildRecord } from './build-record.js';
export { describeCommit, describeWorkTree } from './describe-commit.js';
export { readHistory } from './read-history.js';
export { MAX_RECORD_BYTES, readRecord } from './read-record.js';
export type { RecordedCommit, RecordedFile, RecordedTest, RunRecord } from './run-record.js';
