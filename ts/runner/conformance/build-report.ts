import type { Failure, RunOutcome, TestOutcome, TestStatus } from '../events.js';
import { kitVersion } from '../kit.js';
import { quote } from '../report/render-summary.js';
import type { ConformanceOptions } from './parse-options.js';
import type { CaseReport, CaseStatus, ConformanceReport, Finding, ProviderReport, TimingReport } from './report.js';
import { withoutSecrets } from './secrets.js';
import { describeSelection, selectionPattern, selectionProblems } from './selection.js';
import { readTestName } from './test-name.js';
import { groupBy, tally } from './views.js';

/** What the outcome alone does not tell. */
export interface RunFacts {
  options: ConformanceOptions;
  startedAt: Date;
  /** By provider. */
  plans: Map<string, string>;
  /** Whether the user asked the run to stop. */
  stopped: boolean;
  hideSecrets(text: string): string;
}

/** What the shipped file runs on when it is given no target, in its order. */
const BUILT_IN_TARGETS = ['in this process', 'a temporary folder', 'the AWS SDK, to the in-process S3 server'];
const STATUSES: Record<TestStatus, CaseStatus> = {
  passed: 'passed',
  failed: 'failed',
  skipped: 'skipped',
  todo: 'known',
};
/** How the runner fails the tests that a dead process never came to, and the one that Ctrl+C killed. */
const NEVER_RAN = /^This test did not (?:run: (.*)|finish: (the run was interrupted))\.$/s;

export function buildReport(outcome: RunOutcome, facts: RunFacts): ConformanceReport {
  const { options, hideSecrets } = facts;
  const tests = outcome.files.flatMap((file) => file.tests);
  // Not by `filtered`: the tests that a killed process never came to lack that mark.
  const chosen = new RegExp(selectionPattern(options) ?? '');
  const providers = [...groupBy(tests, ({ name }) => readTestName(name).provider)].map(([name, own], index) =>
    toProvider(
      name,
      own.filter((test) => chosen.test(test.name) && isReported(test)),
      index,
      facts,
    ),
  );
  const cases = providers.flatMap((provider) => provider.cases);
  const counts = tally(cases);
  const interrupted = facts.stopped || outcome.interrupted;
  const problems = [
    ...providers.flatMap(describeFailedOpen),
    ...[...outcome.files.flatMap((file) => file.failures), ...(interrupted ? [] : outcome.failures)].map(
      ({ message }) => hideSecrets(message),
    ),
    ...(interrupted ? [describeInterruption(providers)] : selectionProblems(options, tests)),
  ];
  if (!outcome.ok && counts.failed + problems.length === 0) problems.push('The suite ended before all its cases ran.');
  return {
    format: 'tstest-conformance',
    version: 1,
    ok: outcome.ok && problems.length === 0,
    interrupted,
    startedAt: facts.startedAt.toISOString(),
    durationMs: outcome.durationMs,
    seed: options.seed,
    filter: describeSelection(options),
    environment: { tstest: kitVersion, node: process.versions.node, platform: `${process.platform} ${process.arch}` },
    counts,
    problems,
    providers: providers.map((each) => (failedOpen(each) ? { ...each, target: undefined, cases: [] } : each)),
  };
}

/** Saying the plan checks nothing, so it is not counted as a pass. */
function isReported({ name, status }: TestOutcome): boolean {
  return readTestName(name).id !== 'setup.plan' || status === 'failed';
}

function toProvider(name: string, tests: TestOutcome[], index: number, facts: RunFacts): ProviderReport {
  const { options, plans, hideSecrets } = facts;
  const given = options.targets.slice(index, index + 1).map(withoutSecrets);
  const known = options.known === undefined ? [] : ['--known', options.known];
  const buckets = options.createBuckets ? ['--create-buckets'] : [];
  const cases = tests.map((test) => {
    const each = toCase(test, hideSecrets);
    if (each.status !== 'failed') return each;
    // What the clean-up finds was left by the cases before it.
    const only = each.id === 'setup.clean-up' ? [] : ['--only', each.id];
    const words = [
      'npx',
      'tstest',
      'conformance',
      ...given,
      ...known,
      ...buckets,
      ...only,
      '--seed',
      `${options.seed}`,
    ];
    return { ...each, rerun: words.map(quote).join(' ') };
  });
  const counts = tally(cases);
  const plan = plans.get(name)?.trim();
  return {
    name: hideSecrets(name),
    target: given[0] ?? BUILT_IN_TARGETS[index],
    plan: plan && hideSecrets(plan),
    counts,
    cases,
    timings: tests.flatMap(toTiming),
  };
}

function toCase(
  { name, status, reason, durationMs, failures }: TestOutcome,
  hide: RunFacts['hideSecrets'],
): CaseReport {
  const { id, group, rule } = readTestName(name);
  const neverRan = NEVER_RAN.exec(failures[0]?.message ?? '');
  if (neverRan)
    return { id, group, rule, status: 'skipped', reason: neverRan[1] ?? neverRan[2], durationMs, findings: [] };
  const toFinding = ({ message, expected, actual }: Failure): Finding =>
    expected === undefined || actual === undefined
      ? { message: hide(message) }
      : { message: hide(message), expected: hide(expected), actual: hide(actual) };
  const findings = failures.map(toFinding);
  return { id, group, rule, status: STATUSES[status], reason: reason && hide(reason), durationMs, findings };
}

function toTiming({ name, metrics }: TestOutcome): TimingReport[] {
  const { id, rule } = readTestName(name);
  const byName = groupBy(metrics, (metric) => metric.name);
  const value = (metric: string): number | undefined => byName.get(metric)?.[0].value;
  const [p50, p95] = [value('p50'), value('p95')];
  if (p50 === undefined || p95 === undefined) return [];
  const throughput = byName.get('throughput')?.[0];
  return [
    {
      id,
      operation: rule,
      p50,
      p95,
      p99: value('p99'),
      throughput: throughput && { value: throughput.value, unit: throughput.unit },
      samples: byName.get('sample')?.map((sample) => sample.value) ?? [],
      requests: value('requests'),
      requestBudget: value('request budget'),
      bytesSent: value('bytes sent'),
      bytesReceived: value('bytes received'),
    },
  ];
}

function failedOpen({ cases }: ProviderReport): CaseReport | undefined {
  return cases.find(({ id, status }) => id === 'setup.open' && status === 'failed');
}

function describeFailedOpen(provider: ProviderReport): string[] {
  const finding = failedOpen(provider)?.findings[0];
  if (!finding) return [];
  return [`${provider.name} could not be opened, so none of its cases ran.\n${finding.actual ?? finding.message}`];
}

function describeInterruption(providers: ProviderReport[]): string {
  const leftovers = providers.flatMap(({ name, plan, cases }) => {
    const passed = (id: string): boolean => cases.some((each) => each.id === id && each.status === 'passed');
    if (!passed('setup.open') || passed('setup.clean-up')) return [];
    return `Keys may be left on ${name}, below ${/tstest-conformance-[\w-]+\//.exec(plan ?? '') ?? 'tstest-conformance-*/'}`;
  });
  return ['The run was interrupted.', ...leftovers].join('\n');
}
