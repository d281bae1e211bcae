import { Worker } from 'node:worker_threads';

const BEAT_MS = 250;
const MOST_BLOCKED_MS = 10_000;

/** Counts its own ticks, so a suspended machine does not set it off. */
const GUARD = `
const { workerData: { missed, beat, limit } } = process.getBuiltinModule('node:worker_threads');
setInterval(() => {
  if (Atomics.add(missed, 0, 1) * beat < limit) return;
  const message = 'The provider has blocked the event loop for ' + limit / 1000 + ' s, so the run was ended.\\n';
  process.getBuiltinModule('node:fs').writeSync(2, message);
  process.kill(process.pid, 'SIGKILL');
}, beat);`;

/** No timer fires during a provider's endless loop, so another thread ends the process. The runner names the case. */
export function guardEventLoop(): void {
  const missed = new Int32Array(new SharedArrayBuffer(4));
  const workerData = { missed, beat: BEAT_MS, limit: MOST_BLOCKED_MS };
  new Worker(GUARD, { eval: true, execArgv: [], workerData }).unref();
  setInterval(() => Atomics.store(missed, 0, 0), BEAT_MS).unref();
}
