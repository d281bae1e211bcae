import type { Directive, TestMetadata } from '../../ts_tapbundle_protocol/index.js';
import { Attempt, type Failure } from './attempt.js';
import { runBench } from './bench/index.js';
import { delay } from './clock.js';
import type { Session } from './session.js';
import { eachHooks, type TestCase } from './suite.js';
import { settleTapTest, type TestStatus } from './tap-test.js';
import { TapTools } from './tap-tools.js';

/** Why a test is not run: it is left out, or something that it needs has failed. */
export type Obstacle = { directive: Directive; filtered?: true } | { failures: Pick<Failure, 'thrown' | 'info'>[] };

/** Runs a test until it passes or has no retries left, and reports its last attempt. */
export async function runTest(session: Session, test: TestCase): Promise<void> {
  let retries = test.modifiers.retries ?? session.settings.retries ?? 0;
  for (let retry = 0; ; retry++) {
    session.output.attemptStarted(test.number, retry + 1);
    const attempt = await runAttempt(session, test);
    retries = attempt.retries ?? retries;
    if (attempt.failures.length === 0 || retry >= retries || session.isStopped) return report(attempt, test, retry);
    if (session.settings.retryDelay) await delay(session.settings.retryDelay);
  }
}

export function reportNotRun(session: Session, test: TestCase, obstacle: Obstacle): void {
  const result = { testNumber: test.number, description: test.name, metadata: metadataOf(test, 0) };
  if ('directive' in obstacle) {
    if (obstacle.filtered) result.metadata.filtered = true;
    session.reportResult({ ...result, ok: true, directive: obstacle.directive });
    settleTapTest(test.handle, 'skipped', undefined, 0);
    return;
  }
  const errors = obstacle.failures.map((failure) => failure.info);
  session.reportResult({ ...result, ok: false }, errors);
  settleTapTest(test.handle, 'error', resultOfFailure(obstacle.failures[0]), 0);
}

async function runAttempt(session: Session, test: TestCase): Promise<Attempt> {
  const attempt = new Attempt(session, `the test "${test.name}"`, test);
  const tools = new TapTools(attempt);
  const { name, run, benchmark } = test;
  attempt.setTimeout(test.modifiers.timeout ?? session.settings.timeout ?? 0);
  for (const hook of eachHooks(test.suite, 'beforeEach')) {
    if (!attempt.shouldGoOn) break;
    await attempt.step(() => hook.run(tools, { name, passed: true }), { origin: `${hook.label} failed` });
  }
  if (attempt.shouldGoOn) {
    await (benchmark ? runBench(attempt, tools, benchmark) : attempt.step(() => run?.(tools), { isTimed: true }));
  }
  for (const hook of eachHooks(test.suite, 'afterEach')) {
    const passed = attempt.failures.length === 0;
    await attempt.step(() => hook.run(tools, { name, passed }), { origin: `${hook.label} failed` });
  }
  await attempt.end();
  return attempt;
}

function report(attempt: Attempt, test: TestCase, retry: number): void {
  const { failures, metrics, duration } = attempt;
  const ok = failures.length === 0;
  const metadata = metadataOf(test, duration);
  if (retry > 0) metadata.retry = retry;
  if (metrics.length > 0) metadata.metrics = metrics;
  if (ok && attempt.measurement) metadata.measurement = attempt.measurement;
  const directive = directiveOf(attempt);
  attempt.session.reportResult(
    { ok, testNumber: test.number, description: test.name, directive, metadata },
    failures.map((failure) => failure.info),
    ok && !directive ? Array.from(attempt.newSnapshots, ([name, value]) => ({ name, value })) : [],
  );
  settleTapTest(test.handle, statusOf(attempt), ok ? attempt.value : resultOfFailure(failures[0]), duration);
}

function metadataOf({ modifiers: { tags, priority }, benchmark }: TestCase, duration: number): TestMetadata {
  return { time: Math.round(duration), tags: tags?.length ? tags : undefined, priority, benchmark: benchmark && true };
}

function directiveOf({ failures, skipReason, todoReason, allowsFailure }: Attempt): Directive | undefined {
  if (failures.length === 0 && skipReason !== undefined) return { type: 'skip', reason: skipReason };
  if (failures.some((failure) => !failure.inTestFunction)) return undefined;
  if (todoReason !== undefined) return { type: 'todo', reason: todoReason };
  return allowsFailure && failures.length > 0 ? { type: 'todo', reason: 'failure allowed' } : undefined;
}

function statusOf({ failures, hasTimedOut, skipReason }: Attempt): TestStatus {
  if (failures.length > 0) return hasTimedOut ? 'timeout' : 'error';
  return skipReason === undefined ? 'success' : 'skipped';
}

/** Resolving a promise looks for a `then` on the value, and a thrown promise or proxy could make it reject. */
function resultOfFailure({ thrown }: Pick<Failure, 'thrown'>): Promise<unknown> {
  return Promise.resolve(thrown).catch((error: unknown) => error);
}
