import { AssertionError } from './assertion-error.js';
import { announce } from './async-assertions.js';
import { type Failure, type Matcher, Misuse, type Verdict } from './matchers/index.js';
import { poll } from './poll.js';
import type { Subject } from './subject.js';
import { currentTestScope } from './test-scope.js';
import { brief, excerpt, type Fields, formatPath, isThenable, SIDE_LIMIT } from './values/index.js';

/** One call of a matcher. Stack traces start at the caller of `method`. */
export interface Call {
  name: string;
  matcher: Matcher;
  args: unknown[];
  method: (...args: never[]) => unknown;
}

type Outcome = Failure | undefined;

// Taken now, so that a test which fakes the timers does not stop `withTimeout`.
const { setTimeout, clearTimeout } = globalThis;

/** Throws when the assertion fails. When it has to wait for something, it returns a promise instead. */
export function evaluate(subject: Subject, call: Call): Promise<void> | undefined {
  const scope = currentTestScope();
  if (scope) scope.assertionCount++;
  const outcome = begin(subject, call);
  if (outcome === undefined) return undefined;
  const site: { stack?: string } = {};
  Error.captureStackTrace?.(site, call.method);
  const fail = (failure: Failure): undefined => {
    const error = toError(subject, failure, site);
    if (!subject.isSoft || !scope || scope.hasEnded) throw error;
    scope.failSoftly(error);
  };
  if (!(outcome instanceof Promise)) return fail(outcome);
  return announce(
    withDeadline(outcome, subject.timeout).then((failure) => {
      if (failure) fail(failure);
    }),
  );
}

function begin(subject: Subject, call: Call): Outcome | Promise<Outcome> {
  if (subject.poll) {
    if (subject.promise) throw new TypeError(`expect.poll awaits its function already. Leave out .${subject.promise}.`);
    return poll(async () => judge(subject, await (subject.value as () => unknown)(), call), subject.poll);
  }
  return mustAwait(subject, call) ? settleAndJudge(subject, call) : judge(subject, subject.value, call);
}

/** A bare promise stands for its result, unless the question is plainly about the promise itself. */
function mustAwait({ value, promise }: Subject, { name, args }: Call): boolean {
  if (promise) return true;
  if (!isThenable(value) || isThenable(args[0])) return false;
  return !(name === 'toBeInstanceOf' && isThenable((args[0] as Fields | undefined)?.prototype));
}

async function settleAndJudge(subject: Subject, call: Call): Promise<Outcome> {
  const promise = subject.promise || 'resolves';
  const source = typeof subject.value === 'function' && !isThenable(subject.value) ? subject.value() : subject.value;
  if (!isThenable(source)) return { message: `.${promise} needs a promise, but got ${brief(source)}` };
  let value: unknown;
  try {
    value = await source;
    if (promise === 'rejects') return { message: `Expected the promise to reject, but it resolved to ${brief(value)}` };
  } catch (reason) {
    if (promise === 'resolves') {
      return { message: `Expected the promise to resolve, but it rejected with ${brief(reason)}`, cause: reason };
    }
    value = reason;
  }
  return judge({ ...subject, promise }, value, call);
}

function withDeadline(outcome: Promise<Outcome>, timeout: number | undefined): Promise<Outcome> {
  if (!timeout || timeout >= 2 ** 31) return outcome;
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => resolve({ message: `Promise timed out after ${timeout}ms` }), timeout);
    outcome.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

function judge(subject: Subject, root: unknown, call: Call): Outcome | Promise<Outcome> {
  let received = root;
  if (subject.path) {
    for (const key of subject.path) {
      if (subject.isNot && (received === null || received === undefined)) {
        return { message: `Cannot reach ${formatPath(subject.path)} in ${brief(root)}` };
      }
      received = (received as Fields | undefined)?.[key];
    }
  }
  let verdict: Verdict | Promise<Verdict>;
  try {
    verdict = call.matcher.call(subject, received, ...call.args);
  } catch (error) {
    if (error instanceof Misuse) return { message: `${call.name} ${error.message}` };
    throw error;
  }
  if (verdict instanceof Promise) return verdict.then((settled) => toOutcome(subject, received, call, settled));
  return toOutcome(subject, received, call, verdict);
}

function toOutcome(subject: Subject, received: unknown, { name, args }: Call, verdict: Verdict): Outcome {
  if ((typeof verdict === 'boolean' ? verdict : verdict.pass) !== subject.isNot) return undefined;
  const failure = typeof verdict === 'boolean' ? {} : verdict.explain();
  const claim = name.replace(/NaN|[A-Z]/g, (start) => ` ${start === 'NaN' ? start : start.toLowerCase()}`);
  const sentence = [
    'Expected',
    brief(received),
    subject.path && `at ${formatPath(subject.path)}`,
    subject.isNot && 'not',
    claim,
    args.map(brief).join(', '),
  ];
  const message = failure.message ?? sentence.filter(Boolean).join(' ');
  return {
    ...failure,
    message: failure.detail ? `${message}\n${failure.detail[0].toUpperCase()}${failure.detail.slice(1)}` : message,
    actual: failure.actual ?? excerpt(received, SIDE_LIMIT),
  };
}

function toError({ label, failMessage }: Subject, failure: Failure, site: { stack?: string }): AssertionError {
  const message = failMessage ?? (label ? `${label}: ${failure.message}` : String(failure.message));
  const error = new AssertionError(message, failure);
  const firstFrame = site.stack?.indexOf('\n') ?? -1;
  if (firstFrame >= 0) error.stack = `${error.name}: ${message}${site.stack?.slice(firstFrame)}`;
  return error;
}
