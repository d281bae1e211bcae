/// <reference types="node" preserve="true" />
export { runCli } from './cli/run-cli.js';
export type {
  Counts,
  CoverageCount,
  Failure,
  FileCoverage,
  FileOutcome,
  Reporter,
  RunEvent,
  RunOutcome,
  RuntimeName,
  SourceLocation,
  TestFile,
  TestOutcome,
  TestStatus,
} from './events.js';
export type { ReporterContext } from './report/reporter-context.js';
export type { RunOptions } from './run-options.js';
export { runTests } from './run-tests.js';
