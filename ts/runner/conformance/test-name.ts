/** The suite names each test `PROVIDER > GROUP.ID: RULE`. That, with the metrics, is all the runner knows of it. */
const TEST_NAME = /^(.*?) > (([a-z\d-]+)\.[\w.-]+): (.*)$/s;

export interface TestName {
  provider: string;
  group: string;
  id: string;
  rule: string;
}

export function readTestName(name: string): TestName {
  const [, provider = '?', id = name, group = 'other', rule = ''] = TEST_NAME.exec(name) ?? [];
  return { provider, group, id, rule };
}
