import type { FileOutcome, RunOutcome, TestFile, TestOutcome, TestStatus } from '../events.js';

/** A test, or a stand-in for a result that belongs to no test. Formats that know only tests need those to reach the run's verdict. */
export interface Case
  extends Pick<TestOutcome, 'name' | 'status' | 'durationMs' | 'reason' | 'retries' | 'failures'>,
    Partial<Pick<TestOutcome, 'metrics' | 'benchmark' | 'measurement' | 'callMs'>> {
  file?: TestFile;
  isStandIn?: boolean;
}

function standIn(name: string, status: TestStatus, rest: Partial<Case>): Case {
  return { name, status, durationMs: 0, retries: 0, failures: [], isStandIn: true, ...rest };
}

/** The path, with the runtime where that is needed to tell two runs of a file apart. */
export function labelFile({ path, runtime }: TestFile): string {
  return runtime === 'node' || runtime === 'tap' ? path : `${path} (${runtime})`;
}

export function labelCase({ file, name }: Case): string {
  return file ? `${labelFile(file)} > ${name}` : name;
}

export function casesOfFile({ file, status, reason, tests, failures }: FileOutcome): Case[] {
  if (status === 'skipped') return [standIn('the whole file', 'skipped', { file, reason })];
  return [
    ...tests.map((test) => ({ ...test, file })),
    ...(failures.length > 0 ? [standIn('outside any test', 'failed', { file, failures })] : []),
  ];
}

/** What no file's end has told: the files that never started, and the failures of the run itself. */
export function casesOfRun({ files, failures }: RunOutcome, planned: TestFile[]): Case[] {
  const ended = new Set(files.map(({ file }) => file.id));
  return [
    ...planned
      .filter(({ id }) => !ended.has(id))
      .map((file) => standIn('the whole file', 'skipped', { file, reason: 'the run stopped before it' })),
    ...failures.map((failure) => standIn('the run', 'failed', { failures: [failure] })),
  ];
}
