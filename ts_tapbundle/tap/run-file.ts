import { Attempt } from './attempt.js';
import { nextTurn } from './clock.js';
import { describeError } from './describe-error.js';
import { type Obstacle, reportNotRun, runTest } from './run-test.js';
import { selectTests } from './select-tests.js';
import type { Session } from './session.js';
import { type Hook, isSuite, type Suite, type TestCase, testsOf } from './suite.js';
import { TapTools } from './tap-tools.js';

interface FileRun {
  session: Session;
  leftOut: Map<TestCase, Obstacle>;
  /** The parallel tests that are running, in any suite. */
  parallel: Set<Promise<void>>;
}

/** Plans and runs everything that the session holds, then finishes its output. */
export async function runFile(session: Session): Promise<void> {
  session.open();
  session.phase = 'starting';
  while (session.describeBodies.length > 0) await session.describeBodies.shift();
  session.phase = 'running';
  const tests = planTests(session);
  // Lets the rest of the test file be evaluated first.
  await nextTurn();
  try {
    await runSuite({ session, leftOut: selectTests(tests, session.output.options), parallel: new Set() }, session.root);
  } catch (thrown) {
    session.failFile(describeError(thrown, 'The tests could not be run'));
  }
  while (session.looseEnds.length > 0 || session.cleanups.length > 0) {
    if (session.isStopped) session.looseEnds.length = 0;
    await Promise.all(session.looseEnds.splice(0));
    const cleanup = session.cleanups.pop();
    if (cleanup) await runAfterHook(session, { label: 'A cleanup', run: () => cleanup() });
  }
  session.phase = 'finished';
  if (session.isStopped) session.output.stop();
  session.output.finish();
}

function planTests(session: Session): TestCase[] {
  const tests = testsOf(session.root);
  const occurrences = new Map<string, number>();
  for (const [index, test] of tests.entries()) {
    test.number = index + 1;
    test.occurrence = (occurrences.get(test.name) ?? 0) + 1;
    occurrences.set(test.name, test.occurrence);
  }
  session.output.plan(tests.map((test) => test.name));
  if (tests.length === 0) {
    session.failFile({ message: 'The file registered no tests. To leave a test out on purpose, use tap.skip.test().' });
  }
  const only = session.output.options.forbidOnly && tests.find((test) => test.modifiers.only);
  if (only) {
    session.failFile({
      message: `tap.only is not allowed in CI, as it hides other tests. Take it off "${only.name}".`,
    });
  }
  return tests;
}

/** A parallel test is started and not waited for until its suite ends. Hooks run only if some test needs them. */
async function runSuite(file: FileRun, suite: Suite, inherited?: Obstacle): Promise<void> {
  const { session, leftOut, parallel } = file;
  const { preTask, beforeAll, afterAll, postTask } = suite.hooks;
  const isNeeded = !inherited && !obstacleToAll(session) && testsOf(suite).some((test) => !leftOut.has(test));
  let obstacle = inherited;
  for (const hook of isNeeded ? [...preTask, ...beforeAll] : []) obstacle ??= await runBeforeHook(session, hook);

  const started: Promise<void>[] = [];
  for (const child of suite.children) {
    if (isSuite(child)) {
      await runSuite(file, child, obstacle);
      continue;
    }
    const limit = child.modifiers.parallel ? (session.settings.maxConcurrency ?? Infinity) : Infinity;
    while (parallel.size >= limit) await Promise.race(parallel);
    if (child.benchmark && !leftOut.has(child)) await Promise.all(parallel);
    const reason = leftOut.get(child) ?? obstacle ?? obstacleToAll(session);
    if (reason) reportNotRun(session, child, reason);
    else if (!child.modifiers.parallel) await runTest(session, child);
    else {
      const run: Promise<void> = runTest(session, child).finally(() => parallel.delete(run));
      parallel.add(run);
      started.push(run);
    }
  }
  await Promise.all(started);
  for (const hook of isNeeded ? [...afterAll, ...postTask] : []) await runAfterHook(session, hook);
}

function obstacleToAll(session: Session): Obstacle | undefined {
  if (session.isStopped) {
    const message = 'Did not run: tap.stopForcefully() was called first.';
    return { failures: [{ thrown: new Error(message), info: { message } }] };
  }
  const bails = session.failureCount > 0 && (session.output.options.bail || session.settings.bail);
  return bails ? { directive: { type: 'skip', reason: 'bailed out after a failure' } } : undefined;
}

async function runBeforeHook(session: Session, hook: Hook): Promise<Obstacle | undefined> {
  const { failures, skipReason } = await runHook(session, hook);
  if (failures.length > 0) return { failures };
  return skipReason === undefined ? undefined : { directive: { type: 'skip', reason: skipReason } };
}

async function runAfterHook(session: Session, hook: Hook): Promise<void> {
  const { failures } = await runHook(session, hook);
  for (const { info } of failures) session.failFile(info);
}

async function runHook(session: Session, hook: Hook): Promise<Attempt> {
  const attempt = new Attempt(session, hook.label);
  const tools = new TapTools(attempt);
  await attempt.step(() => hook.run(tools, { name: '', passed: true }), {
    origin: `${hook.label} failed`,
    isTimed: true,
  });
  await attempt.end();
  return attempt;
}
