/** The process that runs one test file. It starts before its file is known, and waits for its turn with the file loaded. */
import { HOST_KEY, type TestHost } from '../../../ts_tapbundle_protocol/index.js';
import { captureOutput } from './capture-output.js';
import { exit, receive, send } from './channel.js';
import { describeThrown } from './describe-thrown.js';
import { Frame, UNSETTLED_AWAIT_EXIT_CODE } from './frames.js';
import type { Job } from './job.js';
import { loadProgram } from './load-program.js';
import { describeOpenHandles } from './open-handles.js';

/** How long a finished file may go on: time for a late timer to throw, or for a socket to close. */
const GRACE_MS = 1000;
const startTimer = setTimeout;

const job: Job = JSON.parse(receive());
let hasTurn = false;

function awaitTurn(): void {
  if (!hasTurn) receive();
  hasTurn = true;
}

function crash(thrown: unknown): never {
  awaitTurn();
  send(Frame.failure, JSON.stringify(describeThrown(thrown)));
  return exit(1);
}

function endLingering(): void {
  send(Frame.warning, `Left open after the last test: ${describeOpenHandles()}. The process was ended.`);
  exit();
}

const host: TestHost = {
  file: job.file,
  options: job.options,
  snapshots: job.snapshots,
  send: (lines) => send(Frame.protocol, lines.join('\n')),
  // A timer that does not hold the process open fires only if something else does.
  finish: () => void startTimer(() => startTimer(endLingering, 0).unref(), GRACE_MS).unref(),
};

Reflect.set(globalThis, HOST_KEY, host);
process.argv[1] = job.file;
process.execArgv = process.execArgv.filter((flag) => !/^--(?:test-reporter|inspect)/.test(flag));
captureOutput();
process.on('uncaughtExceptionMonitor', (error) => {
  if (process.listenerCount('uncaughtException') === 0 && !process.hasUncaughtExceptionCaptureCallback()) crash(error);
});

let loaded = false;
let idle = false;
process.once('beforeExit', () => {
  idle = true;
  send(Frame.idle);
});
process.once('exit', () => {
  if (idle && !loaded) process.exitCode ||= UNSETTLED_AWAIT_EXIT_CODE;
});
loadProgram(job, awaitTurn).then(() => {
  loaded = true;
}, crash);
