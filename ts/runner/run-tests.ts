import { findTestFiles } from './discover/find-test-files.js';
import { planFiles } from './discover/plan-files.js';
import type { RunOutcome } from './events.js';
import { Run } from './run.js';
import type { RunOptions } from './run-options.js';
import { Workbench } from './workbench.js';

/** Finds and runs test files. Failing tests make the outcome not `ok`; only wrong usage, such as no file matching, rejects. */
export async function runTests(options: RunOptions = {}): Promise<RunOutcome> {
  const workbench = new Workbench(options);
  const { cwd, isCi } = workbench;
  try {
    const paths = await findTestFiles(options.paths?.length ? options.paths : ['test/'], cwd);
    return await new Run(planFiles(paths, { ...options, cwd, ci: isCi }), options, workbench).execute();
  } finally {
    await workbench.close();
  }
}
