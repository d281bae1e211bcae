import { readDefaults } from '../cli/read-defaults.js';
import type { RunOutcome } from '../events.js';
import { UsageError } from '../usage-error.js';
import type { ConformanceOptions } from './parse-options.js';
import type { ConformanceReport } from './report.js';
import { withoutSecrets } from './secrets.js';

/** Stands for the suite's file, whose real path depends on where the package is installed. */
const SUITE_PATH = 'conformance';

/** Saves and compares a finished run, and gives the exit code. */
export type Recorder = (outcome: RunOutcome, report: ConformanceReport, hide: (text: string) => string) => number;

/** Checks the files of `--save` and `--baseline` before the run. Undefined when neither is given. */
export async function openRecorder(options: ConformanceOptions): Promise<Recorder | undefined> {
  const { save, baseline, threshold, color } = options;
  if (baseline === undefined && threshold !== undefined)
    throw new UsageError('--threshold is for a comparison. Add --baseline.');
  if (save === undefined && baseline === undefined) return undefined;
  if (baseline?.includes('://'))
    throw new UsageError(`--baseline needs a file to read, and ${withoutSecrets(baseline)} looks like a target.`);

  const { buildRecord, describeWorkTree, Gate } = await import('../perf/index.js');
  const otherFiles = (['known', 'json', 'markdown', 'html'] as const).flatMap((key): [string, string][] => {
    const file = options[key];
    return file === undefined ? [] : [[`--${key}`, file]];
  });
  const gate = await Gate.open({
    save,
    baseline,
    threshold: threshold ?? (readDefaults(process.cwd()).threshold as number | undefined),
    color,
    otherFiles,
    stdoutTaken: otherFiles.some(([, file]) => file === '-'),
  });
  const commit = await describeWorkTree(process.cwd());
  return (outcome, { ok, interrupted, startedAt }, hide) => {
    if (interrupted) return gate.abandon();
    const files = outcome.files.map((each) => ({
      ...each,
      file: { ...each.file, path: SUITE_PATH },
      tests: each.tests.map((test) => ({ ...test, name: hide(test.name) })),
    }));
    return gate.conclude(buildRecord({ ...outcome, ok, files }, { startedAt: new Date(startedAt), commit }));
  };
}
