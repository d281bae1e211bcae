/** The process that runs test files. It starts before its file is known, and waits for its turn with the file loaded. */
import { pathToFileURL } from 'node:url';
import { awaitDebugger } from './await-debugger.js';
import { captureOutput } from './capture-output.js';
import { exit, receive, send } from './channel.js';
import { describeThrown } from './describe-thrown.js';
import { FileHost } from './file-host.js';
import { Frame, SHARED_WORKER_FLAG, UNSETTLED_AWAIT_EXIT_CODE } from './frames.js';
import { FreshModules, forgetCommonJs, silenceVmWarning } from './fresh-modules.js';
import type { Job } from './job.js';
import { loadProgram, prepareCompiled } from './load-program.js';
import { preloadCore } from './preload-core.js';

/** A shared process that holds more than this is replaced, since modules that it has run are not always freed. */
const MAX_SHARED_HEAP_BYTES = 512 * 1024 * 1024;

const isShared = process.execArgv.includes(SHARED_WORKER_FLAG);
const execArgv = process.execArgv.filter((flag) => flag !== SHARED_WORKER_FLAG && !flag.startsWith('--test-reporter'));
const { prepareStackTrace } = Error;
const cwd = process.cwd();
const soon = setImmediate;

interface RunningFile {
  job: Job;
  host: FileHost;
  hasTurn: boolean;
  loaded: boolean;
  idle: boolean;
  /** Listeners that earlier files left, which do not answer for this one. */
  errorListeners: number;
}
let current: RunningFile;

function awaitTurn(): void {
  if (current.hasTurn) return;
  current.hasTurn = true;
  if (receive() === 'inspect') awaitDebugger(current.job.program.files.at(-1) ?? current.job.file);
}

function crash(thrown: unknown): never {
  awaitTurn();
  send(Frame.failure, JSON.stringify(describeThrown(thrown)));
  return exit(1);
}

async function load(job: Job): Promise<void> {
  const { program } = job;
  if (!isShared || program.loader !== 'esm') return loadProgram(job, awaitTurn);
  prepareCompiled(program, job);
  awaitTurn();
  const modules = new FreshModules(program.linkedFolder);
  for (const file of program.files) await modules.import(pathToFileURL(file).href);
}

function runNextFile(): void {
  const text = receive();
  if (!text) exit(0);
  const job: Job = JSON.parse(text);
  const errorListeners = process.listenerCount('uncaughtException');
  const file = { job, host: new FileHost(job), hasTurn: false, loaded: false, idle: false, errorListeners };
  current = file;
  file.host.install();
  process.execArgv = [...execArgv];
  load(job).then(() => {
    file.loaded = true;
  }, crash);
}

/** A file that waits for the end of its process, as node:test and tape do, has to get it. */
function isReusable(): boolean {
  const hasExitListeners = process.listenerCount('exit') > 1 || process.listenerCount('beforeExit') > 1;
  const isSmall = process.getBuiltinModule('node:v8').getHeapStatistics().used_heap_size < MAX_SHARED_HEAP_BYTES;
  return current.loaded && current.host.finished && !process.exitCode && !hasExitListeners && isSmall;
}

function onIdle(): void {
  if (isShared && isReusable()) {
    current.host.release();
    forgetCommonJs();
    Error.prepareStackTrace = prepareStackTrace;
    process.chdir(cwd);
    send(Frame.done);
    soon(runNextFile);
  } else if (!current.idle) {
    current.idle = true;
    send(Frame.idle);
    // Exiting outright skips tearing down a heap that nobody needs.
    if (current.loaded && current.host.finished && process.listenerCount('beforeExit') === 1) exit();
  }
}

const saveCore = preloadCore(process.argv.pop() as string);
captureOutput();
if (isShared) silenceVmWarning();
process.on('uncaughtExceptionMonitor', (error) => {
  const listeners = process.listenerCount('uncaughtException') - (current.host.started ? 0 : current.errorListeners);
  if (listeners <= 0 && !process.hasUncaughtExceptionCaptureCallback()) crash(error);
});
process.on('beforeExit', onIdle);
process.on('exit', () => {
  if (current?.host.finished) saveCore();
  if (current?.idle && !current.loaded) process.exitCode ||= UNSETTLED_AWAIT_EXIT_CODE;
});
runNextFile();
