import { type TestMetadata, type TestResult, timePerCall } from '../../../ts_tapbundle_protocol/index.js';
import type { Counts, Failure, TestOutcome, TestStatus } from '../events.js';

/** A failing test that is marked TODO does not fail its file; one that is marked SKIP does, as `prove` has it. */
export function toOutcome({ ok, description, directive, metadata }: TestResult): TestOutcome {
  const passed = directive?.type === 'skip' ? 'skipped' : 'passed';
  const status = directive?.type === 'todo' ? 'todo' : ok ? passed : 'failed';
  const outcome: TestOutcome = {
    name: description,
    status,
    durationMs: 0,
    retries: 0,
    tags: [],
    metrics: [],
    failures: [],
  };
  if (directive?.reason) outcome.reason = directive.reason;
  return applyMetadata(outcome, metadata);
}

export function applyMetadata(
  outcome: TestOutcome,
  { time, retry, tags, metrics, filtered, benchmark, measurement }: TestMetadata = {},
): TestOutcome {
  if (typeof time === 'number') outcome.durationMs = time;
  if (typeof retry === 'number') outcome.retries = retry;
  if (Array.isArray(tags)) outcome.tags = tags;
  if (Array.isArray(metrics)) outcome.metrics = metrics;
  if (benchmark === true) outcome.benchmark = true;
  if (measurement) outcome.measurement = measurement;
  if (measurement?.reference.length) outcome.callMs = timePerCall(measurement);
  if (filtered === true) outcome.filtered = true;
  return outcome;
}

export function failedOutcome(name: string, failure: Failure, durationMs = 0): TestOutcome {
  return { ...toOutcome({ ok: false, description: name }), durationMs, failures: [failure] };
}

export const COUNTED_AS: Record<TestStatus, keyof Counts> = {
  passed: 'passed',
  failed: 'failed',
  skipped: 'skipped',
  todo: 'skipped',
};

export function addCounts(all: Counts[]): Counts {
  const sum = (key: keyof Counts): number => all.reduce((total, counts) => total + counts[key], 0);
  return { passed: sum('passed'), failed: sum('failed'), skipped: sum('skipped') };
}
