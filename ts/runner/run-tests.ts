import { DEFAULT_PATH, findTestFiles } from './discover/find-test-files.js';
import { type PlannedFile, planFiles } from './discover/plan-files.js';
import type { Reporter, RunOutcome } from './events.js';
import { Run } from './run.js';
import type { RunOptions } from './run-options.js';
import { Workbench } from './workbench.js';

/** Finds and runs test files. Failing tests make the outcome not `ok`; only wrong usage, such as no file matching, rejects. */
export async function runTests(options: RunOptions = {}): Promise<RunOutcome> {
  const workbench = new Workbench(options);
  const { cwd, isCi } = workbench;
  try {
    const paths = await findTestFiles(options.paths?.length ? options.paths : [DEFAULT_PATH], cwd);
    const files = planFiles(paths, { ...options, cwd, ci: isCi });
    if ((options.changed ?? false) !== false) return await runChanged(files, options, workbench);
    return await new Run(files, options, workbench).execute();
  } finally {
    await workbench.close();
  }
}

async function runChanged(files: PlannedFile[], options: RunOptions, workbench: Workbench): Promise<RunOutcome> {
  const { renumber, selectChanged } = await import('./affected/index.js');
  const selected = renumber(await selectChanged(files, options, workbench));
  if (selected.length > 0) return new Run(selected, options, workbench, true).execute();

  // An empty run, so that each reporter still writes its document.
  const { changed, reporters = [] } = options;
  const message = `No test file is affected by ${changed === true ? 'uncommitted changes' : `the changes since ${changed}`}.`;
  const notice: Reporter = {
    async onEvent({ type }) {
      if (type === 'run:start') await Promise.all(reporters.map((each) => each.onEvent({ type: 'warning', message })));
    },
  };
  return new Run([], { ...options, coverage: false, reporters: [...reporters, notice] }, workbench, true).execute();
}
