import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { findTestFiles } from '../discover/find-test-files.js';
import type { RunOutcome } from '../events.js';
import type { InternalRunOptions, RunOptions } from '../run-options.js';
import { runTests } from '../run-tests.js';
import { UsageError } from '../usage-error.js';
import type { Checkout } from './checkout/index.js';

type BaseOptions = RunOptions & { paths: string[]; sameTests?: boolean };

const NO_RUN: RunOutcome = {
  ok: true,
  counts: { passed: 0, failed: 0, skipped: 0 },
  files: [],
  failures: [],
  durationMs: 0,
  interrupted: false,
};

async function chooseFiles({ cwd }: Checkout, next: RunOutcome, options: BaseOptions): Promise<string[]> {
  const { paths, shard, startFrom, stopAt, changed, bail, sameTests } = options;
  // These choose by position or by change, and would choose other files in the base.
  if (shard || startFrom || stopAt || changed || sameTests || (bail && !next.ok))
    return next.files.map(({ file }) => resolve(cwd, file.path)).filter(existsSync);
  const found = paths.map((pattern) =>
    findTestFiles([pattern], cwd).catch((error) => (error instanceof UsageError ? [] : Promise.reject(error))),
  );
  return (await Promise.all(found)).flat();
}

/** Runs the base's tests once, silently. `paths` must be relative, and one that the base lacks is no error. */
export async function runBase(checkout: Checkout, next: RunOutcome, options: BaseOptions): Promise<RunOutcome> {
  if (!existsSync(checkout.cwd)) return NO_RUN;
  if (options.sameTests) for (const { file } of next.files) checkout.adopt(file.path);
  const paths = await chooseFiles(checkout, next, options);
  if (paths.length === 0) return NO_RUN;
  const { env, signal, jobs, timeoutSeconds, tags, grep, web, tsx, isolate } = options;
  const proving: InternalRunOptions = {
    ...{ env, signal, jobs, timeoutSeconds, tags, grep, web, tsx, isolate },
    cwd: checkout.cwd,
    paths,
    proveBenchmarks: true,
    // The base's snapshots may be in no commit, and the user's must stay as they are.
    snapshotDir: join(checkout.folder, 'snapshots'),
    updateSnapshots: true,
  };
  return runTests(proving);
}
