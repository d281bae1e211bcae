import type { TestKey } from '../../../../ts_tapbundle_protocol/index.js';
import type { TestOutcome } from '../../events.js';

export const idOf = ({ name, occurrence }: TestKey): string => `${occurrence} ${name}`;

export interface KeyedTest {
  key: TestKey;
  outcome: TestOutcome;
}

/** A file's tests in order, by `idOf`, which tells tests of the same name apart. */
export function keyedTests(tests: TestOutcome[]): Map<string, KeyedTest> {
  const counts = new Map<string, number>();
  const keyed = new Map<string, KeyedTest>();
  for (const outcome of tests) {
    const key = { name: outcome.name, occurrence: (counts.get(outcome.name) ?? 0) + 1 };
    counts.set(key.name, key.occurrence);
    keyed.set(idOf(key), { key, outcome });
  }
  return keyed;
}
