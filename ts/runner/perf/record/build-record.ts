import { availableParallelism, cpus, totalmem } from 'node:os';
import type { FileOutcome, RunOutcome } from '../../events.js';
import type { BenchmarkKey, Measured } from '../measure/index.js';
import type { RecordedCommit, RecordedFile, RecordedMachine, RecordedTest, RunRecord } from './run-record.js';

export interface RecordFacts {
  startedAt: Date;
  commit?: RecordedCommit;
  measured?: Measured;
}

function describeMachine(): RecordedMachine {
  return {
    platform: process.platform,
    arch: process.arch,
    cpu: cpus()[0]?.model.trim() || 'unknown',
    cores: availableParallelism(),
    memoryBytes: totalmem(),
    node: process.versions.node,
  };
}

const idOf = ({ runtime, path, name, occurrence }: BenchmarkKey): string =>
  JSON.stringify([runtime, path, name, occurrence]);

/** Messages and output are left out, since they may hold secrets and the paths of this machine. */
export function buildRecord(outcome: RunOutcome, { startedAt, commit, measured }: RecordFacts): RunRecord {
  const measurements = new Map(measured?.benchmarks.map((each) => [idOf(each), each.measurements]));
  const failed = new Set(measured?.failures.map(idOf));

  const toFile = ({ file: { path, runtime }, status, startMs, durationMs, tests }: FileOutcome): RecordedFile => {
    const counts = new Map<string, number>();
    const recorded = tests.map(({ name, status, durationMs, metrics, measurement }): RecordedTest => {
      const occurrence = (counts.get(name) ?? 0) + 1;
      counts.set(name, occurrence);
      const id = idOf({ path, runtime, name, occurrence });
      const test = {
        name: name.normalize(),
        status,
        durationMs,
        metrics: metrics.map((metric) => ({ ...metric, name: metric.name.normalize() })),
      };
      if (failed.has(id)) return { ...test, status: 'failed' };
      // TAP that was printed earlier cannot be run again, so what it carries is all there is.
      const carried = runtime === 'tap' && measurement ? [measurement] : undefined;
      return { ...test, measurements: measurements.get(id) ?? carried };
    });
    const hasFailed = recorded.some((test) => test.status === 'failed');
    return {
      path: path.normalize(),
      runtime,
      status: hasFailed ? 'failed' : status,
      startMs,
      durationMs,
      tests: recorded,
    };
  };

  return {
    format: 'tstest-run',
    version: 1,
    startedAt: startedAt.toISOString(),
    durationMs: outcome.durationMs,
    ok: outcome.ok && failed.size === 0,
    commit,
    machine: describeMachine(),
    files: outcome.files.map(toFile),
  };
}
