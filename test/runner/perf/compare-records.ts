import { compareRecords } from '../../../ts/runner/perf/compare/index.js';

export const MACHINE = { platform: 'linux', arch: 'x64', cpu: 'Chip', cores: 2, memoryBytes: 2 ** 33, node: '20.19.0' };

/** A record of one file. Each test needs only what differs from a passed test without metrics. */
function recordOf(tests, machine = {}) {
  const full = tests.map((test) => ({ name: 'a', status: 'passed', durationMs: 1, metrics: [], ...test }));
  return {
    format: 'tstest-run',
    version: 1,
    startedAt: '2026-01-01T00:00:00.000Z',
    durationMs: 1,
    ok: full.every(({ status }) => status !== 'failed'),
    machine: { ...MACHINE, ...machine },
    files: [{ path: 'a.test.ts', runtime: 'node', status: 'passed', startMs: 0, durationMs: 1, tests: full }],
  };
}

export function compareTests(base, next, { threshold = 0.1, paired = false, machine = {} } = {}) {
  return compareRecords(recordOf(base), recordOf(next, machine), { threshold, paired });
}
