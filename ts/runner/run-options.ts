import type { Reporter } from './events.js';

export interface RunOptions {
  /** Files, folders and globs. The default is `test/`. */
  paths?: string[];
  /** The default is none: the run prints nothing. */
  reporters?: Reporter[];
  cwd?: string;
  /** Added to this process's environment for every test file. */
  env?: NodeJS.ProcessEnv;
  /** Ends the run: what is running is killed, and the outcome is partial and not ok. */
  signal?: AbortSignal;
  /** How many files run at once. The default is 1. */
  jobs?: number;
  /** Kills a file that runs for longer. */
  timeoutSeconds?: number;
  /** Stops after the first failure. */
  bail?: boolean;
  /** Runs only tests that carry one of these tags. */
  tags?: string[];
  /** Runs only tests whose full name matches this regular expression. */
  grep?: string;
  /** Sends files whose name picks no runtime to the browser. */
  web?: boolean;
  /** The first file to run, by its number in running order, from 1. */
  startFrom?: number;
  stopAt?: number;
  /** Runs every `count`th file, beginning with number `index`. */
  shard?: { index: number; count: number };
  /** Runs every Node file under tsx instead of compiling it ahead. */
  tsx?: boolean;
  /** `process`, the default, gives each Node file a process. `module` gives it fresh project modules in a shared one. */
  isolate?: 'process' | 'module';
  /** Makes each Node file wait for a debugger before it runs. */
  inspectBrk?: boolean;
  /** Runs only the files that are affected by what differs from this git ref, or, for `true`, from HEAD. */
  changed?: string | boolean;
  /** Replaces stored snapshots that differ. */
  updateSnapshots?: boolean;
  /** Where snapshots are kept. The default is `.nogit/test_snapshots`. */
  snapshotDir?: string;
  /** Measures which of the project's code runs. */
  coverage?: boolean;
  /** Where `lcov.info` goes. The default is `coverage`. */
  coverageDir?: string;
  /** Globs of the files to report on, whether or not a test loads them. The default is what the tests load. */
  coverageInclude?: string[];
  coverageExclude?: string[];
}

/** With what only our own commands ask for, which is no part of the library's interface. */
export interface InternalRunOptions extends RunOptions {
  /** Calls each benchmark only a few times, to prove that it works, instead of measuring it. */
  proveBenchmarks?: boolean;
}
