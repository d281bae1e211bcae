import type { Counts, TestOutcome } from '../events.js';

/** The suite names each test `PROVIDER > GROUP.ID: RULE`. That, with the metrics, is all the runner knows of it. */
const TEST_NAME = /^(.*?) > (([a-z\d]+)\.[a-z\d-]+): (.*)$/s;

export interface CaseResult extends TestOutcome {
  provider: string;
  group: string;
  /** With its group: `write.empty`. */
  id: string;
  rule: string;
}

export function toCaseResult(test: TestOutcome): CaseResult {
  const [, provider = '?', id = test.name, group = 'other', rule = ''] = TEST_NAME.exec(test.name) ?? [];
  return { ...test, provider, group, id, rule };
}

/** Whether this is the one failure of a target that could not be opened. */
export function isFailedOpen({ id, status }: CaseResult): boolean {
  return id === 'setup.open' && status === 'failed';
}

export function count(results: CaseResult[]): Counts {
  const passed = results.filter(({ status }) => status === 'passed').length;
  const failed = results.filter(({ status }) => status === 'failed').length;
  return { passed, failed, skipped: results.length - passed - failed };
}

/** The results by a key, in the order in which the keys first appear. */
export function groupBy(results: CaseResult[], keyOf: (result: CaseResult) => string): Map<string, CaseResult[]> {
  const groups = new Map<string, CaseResult[]>();
  for (const result of results) {
    const key = keyOf(result);
    groups.set(key, [...(groups.get(key) ?? []), result]);
  }
  return groups;
}
