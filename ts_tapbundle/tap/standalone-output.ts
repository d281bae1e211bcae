import { printable } from '../../ts/text/index.js';
import {
  describeMeasurement,
  type ErrorInfo,
  type HostOptions,
  ProtocolEmitter,
} from '../../ts_tapbundle_protocol/index.js';
import { claimStdout } from './claim-stdout.js';
import { atDeadline, now } from './clock.js';
import type { NumberedResult, Output } from './output.js';

/** How long a finished file may take to close what it opened. */
const CLOSING_TIME = 2000;

const process: NodeJS.Process | undefined = globalThis.process;
const exit = process?.exit?.bind(process);

/** Prints ordinary TAP for a file that runs by itself, and owns the exit code. */
export class StandaloneOutput implements Output {
  readonly options: HostOptions = optionsFromEnvironment(process?.env ?? {});
  readonly snapshots = undefined;
  readonly #emitter = new ProtocolEmitter();
  #print: (lines: string[]) => void = () => {};
  #names: string[] | undefined;
  readonly #started = new Set<number>();
  /** Results that wait for those with lower numbers. */
  readonly #waiting = new Map<number, string[]>();
  #nextNumber = 1;
  readonly #fileErrors: ErrorInfo[] = [];
  #hasFailed = false;
  #isFinished = false;
  #isStopped = false;

  open(): void {
    this.#print = claimStdout();
    this.#print([this.#emitter.emitProtocolHeader(), this.#emitter.emitTapVersion()]);
    process?.on?.('exit', (code) => this.#onExit(code));
  }

  plan(names: string[]): void {
    this.#names = names;
    // An empty plan would tell a reader that the file was skipped, and to disregard the failure that follows.
    this.#print([this.#emitter.emitPlan({ start: 1, end: Math.max(names.length, 1) })]);
  }

  attemptStarted(testNumber: number): void {
    this.#started.add(testNumber);
  }

  result(result: NumberedResult, errors: ErrorInfo[]): void {
    const { testNumber, metadata: { measurement } = {} } = result;
    this.#hasFailed ||= !result.ok && !result.directive;
    this.#waiting.set(testNumber, [
      ...this.#emitter.emitTest(result),
      ...(measurement ? [this.#emitter.emitComment(describeMeasurement(measurement))] : []),
      ...errors.flatMap((error) => [
        ...this.#emitter.emitError({ testNumber, error }),
        this.#emitter.emitComment(printable(explain(error), '\n\t')),
      ]),
    ]);
    for (let lines = this.#waiting.get(this.#nextNumber); lines; lines = this.#waiting.get(this.#nextNumber)) {
      this.#waiting.delete(this.#nextNumber++);
      this.#print(lines);
    }
  }

  fileError(error: ErrorInfo): void {
    this.#fileErrors.push(error);
    if (this.#isFinished) this.#printFileErrors();
  }

  note(text: string): void {
    this.#print([this.#emitter.emitComment(text)]);
  }

  stop(): void {
    this.#isStopped = true;
    if (this.#isFinished) exit?.();
  }

  finish(): void {
    this.#isFinished = true;
    this.#printFileErrors();
    if (!exit) return;
    if (this.#isStopped) exit();
    const giveUp = (): void => {
      const open = new Set(process?.getActiveResourcesInfo?.());
      this.note(`The tests have ended, but something was left open. Still active: ${[...open].join(', ')}.`);
      exit();
    };
    atDeadline(now() + CLOSING_TIME, giveUp, { keepAlive: false });
  }

  /** Plain TAP can only fail a file through a test point, so each gets one after the planned tests. */
  #printFileErrors(): void {
    for (const error of this.#fileErrors.splice(0)) {
      this.result({ ok: false, testNumber: this.#nextNumber, description: 'the test file itself' }, [error]);
    }
  }

  #onExit(code: number): void {
    if (!this.#names) {
      this.plan([]);
      const message =
        code === 0
          ? 'No test ran: tap.start() was never reached, or an async describe body never ended. ' +
            'End the file with: export default tap.start();'
          : `The process ended with code ${code} before the tests started.`;
      this.fileError({ message });
    } else if (!this.#isFinished) {
      const why = 'Either process.exit() was called, or a promise was awaited that can never settle.';
      if (this.#nextNumber > this.#names.length || this.#started.size === 0) {
        this.fileError({ message: `The process ended before the file's hooks had. ${why}` });
      }
      while (this.#nextNumber <= this.#names.length) {
        const testNumber = this.#nextNumber;
        const message = this.#started.has(testNumber)
          ? `The process ended while this test was running. ${why}`
          : 'Did not run: the process ended first.';
        this.result({ ok: false, testNumber, description: this.#names[testNumber - 1] }, [{ message }]);
      }
    }
    this.#printFileErrors();
    if (process && this.#hasFailed && code === 0) process.exitCode = 1;
  }
}

function optionsFromEnvironment({ TSTEST_FILTER_TAGS = '', CI = '' }: Record<string, string | undefined>): HostOptions {
  return {
    tags: TSTEST_FILTER_TAGS.split(',')
      .map((tag) => tag.trim())
      .filter(Boolean),
    forbidOnly: !['', '0', 'false'].includes(CI.toLowerCase()),
  };
}

function explain({ name, message, stack, expected, actual, cause }: ErrorInfo): string {
  return [
    name ? `${name}: ${message}` : message,
    ...(expected === undefined ? [] : [`expected: ${expected}`]),
    ...(actual === undefined ? [] : [`actual: ${actual}`]),
    ...(stack?.split('\n').filter((line) => line.startsWith('    at ')) ?? []),
    ...(cause ? [`caused by ${explain(cause)}`] : []),
  ].join('\n');
}
