import type { MessagePort } from 'node:worker_threads';

let waiting: (() => void)[] = [];
let ports: { port1: MessagePort; port2: MessagePort } | undefined;

/** As setImmediate, but by a message, which a test's fake timers cannot hold back. `work` must not throw. */
export function onNextTurn(work: () => void): void {
  if (waiting.push(work) > 1) return;
  if (!ports) {
    ports = new (process.getBuiltinModule('node:worker_threads').MessageChannel)();
    ports.port2.on('message', runWaiting);
  }
  ports.port2.ref();
  ports.port1.postMessage(undefined);
}

/** Lets other requests have their turn. */
export function nextTurn(): Promise<void> {
  return new Promise(onNextTurn);
}

function runWaiting(): void {
  const due = waiting;
  waiting = [];
  ports?.port2.unref();
  for (const work of due) work();
}
