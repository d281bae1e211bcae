import type { RecordedFile, RecordedTest, RunRecord } from './record/index.js';

function canGate({ status, measurements = [], metrics }: RecordedTest): boolean {
  return status === 'passed' && (measurements.length > 0 || metrics.some(({ exact }) => exact !== false));
}

const keyOf = ({ runtime, path }: RecordedFile): string => `${runtime} ${path}`;

/** The tests that could fail the gate, but have nothing to be compared with because the base failed. */
export function findGaps(base: RunRecord, next: RunRecord): string[] {
  const failedFiles = new Map(
    base.files.filter(({ status }) => status === 'failed').map((file) => [keyOf(file), file]),
  );
  return next.files.flatMap((file) => {
    const failed = failedFiles.get(keyOf(file));
    if (!failed) return [];
    const statuses = new Map(failed.tests.map(({ name, status }) => [name, status]));
    // Where a test is to blame for the file's failure, the file did load, and a name that it lacks is simply new.
    const whenAbsent = failed.tests.some(({ status }) => status === 'failed') ? 'added' : 'failed';
    return file.tests
      .filter((test) => canGate(test) && (statuses.get(test.name) ?? whenAbsent) === 'failed')
      .map(({ name }) => `${file.path} > ${name}`);
  });
}
