import type { TestResult } from '../../../../ts_tapbundle_protocol/index.js';
import type { TestOutcome } from '../../events.js';
import { toOutcome } from '../outcomes.js';
import { readDiagnostics, readScalar } from './read-diagnostics.js';
import type { TapDocument } from './tap-document.js';

/** An `ok` or `not ok` line, with what has come to belong to it. */
export interface TestPoint {
  ok: boolean;
  test: TestOutcome;
  document: TapDocument;
  /** The subtest that it sums up. */
  subtest?: TapDocument;
  /** The name that a `# Subtest:` comment at its own level has promised for it. */
  expectedName?: string;
  yaml?: string;
  /** The name as it stands if a subtest in braces follows. Only a line that opens a brace has one. */
  nameBeforeBrace?: string;
}

const NODE_TAP_TIME = /(?:^| )# time=(\d+(?:\.\d+)?)(ms|s)$/;

export function toTestPoint(result: TestResult, document: TapDocument): TestPoint {
  const id = document.addTest(result.testNumber);
  // The specification does not let a failing SKIP fail.
  const test = toOutcome({ ...result, ok: result.ok || result.directive !== undefined });
  const opensBrace = (test.reason ?? test.name).endsWith('{');
  const bare = test.name.endsWith('{') ? test.name.slice(0, -1).trimEnd() : test.name;
  const time = NODE_TAP_TIME.exec(bare);
  if (time) {
    test.name = bare.slice(0, time.index);
    test.durationMs = Math.round(Number(time[1]) * (time[2] === 's' ? 1000 : 1));
  }
  test.name ||= `test ${id}`;
  return { ok: result.ok, test, document, nameBeforeBrace: opensBrace ? (time ? test.name : bare) : undefined };
}

/** Producers escape the two lines of a subtest differently, and add notes of their own to either. */
function isSameName(announced: string, closing: string): boolean {
  const [a, b] = [announced, closing].map((name) => name.replace(/[\s\\]/g, ''));
  return a.startsWith(b) || b.startsWith(a);
}

/** The result to count for a point, or none when it only repeats what its subtest has reported. */
export function concludeTestPoint(point: TestPoint, isCompiled: boolean): TestOutcome | undefined {
  const { ok, test, document, subtest, yaml = '' } = point;
  const duration = yaml ? Number(readScalar(yaml, 'duration_ms')) : Number.NaN;
  if (Number.isFinite(duration) && duration >= 0) test.durationMs = Math.round(duration);
  const isExcused = !ok && test.status !== 'failed';

  let problems: string[] = [];
  if (subtest) {
    // Perl closes a skipped subtest with a line that has no name, and any `not ok` speaks for itself.
    if (test.status === 'passed' && point.expectedName && !isSameName(point.expectedName, test.name)) {
      subtest.addProblem(`The subtest "${point.expectedName}" is closed by the line of another test, "${test.name}".`);
    }
    subtest.name ??= test.name;
    if (isExcused) subtest.excuse = test.reason ?? '';
    else {
      problems = subtest.close();
      document.hasFailures ||= subtest.hasFailures;
    }
    const hasOwnError = !/^(?:subtestsFailed|)$/.test(readScalar(yaml, 'failureType') ?? '');
    const addsNothing = ok ? subtest.hasResults : subtest.hasFailures && !hasOwnError;
    if (addsNothing && problems.length === 0) return undefined;
    if (test.status === 'passed' && subtest.count === 0 && problems.length === 0) {
      test.status = 'skipped';
      test.reason = subtest.plan?.skip || 'its plan is empty';
    }
  } else if (test.status === 'passed' && yaml && readScalar(yaml, 'type') === 'suite') return undefined;

  if (test.status === 'failed' && yaml && test.failures.length === 0)
    test.failures.push(readDiagnostics(yaml, isCompiled));
  if (problems.length > 0) test.status = 'failed';
  test.failures.push(...problems.map((message) => ({ message })));
  if (test.status === 'failed' && test.failures.length === 0) test.failures.push({ message: 'Reported as "not ok".' });
  return test;
}
