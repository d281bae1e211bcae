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
}
