import type { MessagePort } from 'node:worker_threads';

let waiting: (() => void)[] = [];
let ports: [sender: MessagePort, receiver: MessagePort] | undefined;

/** As setImmediate, but by a message, which a test's fake timers cannot hold back. `work` must not throw. */
export function onNextTurn(work: () => void): void {
  if (waiting.push(work) > 1) return;
  ports ??= openPorts();
  // They change places, since a port that is sent more while it delivers goes on without letting I/O in.
  ports.reverse();
  ports[1].ref();
  ports[0].postMessage(undefined);
}

/** Lets other requests have their turn. */
export function nextTurn(): Promise<void> {
  return new Promise(onNextTurn);
}

function openPorts(): [MessagePort, MessagePort] {
  const { port1, port2 } = new (process.getBuiltinModule('node:worker_threads').MessageChannel)();
  for (const port of [port1, port2]) {
    port.on('message', () => {
      const due = waiting;
      waiting = [];
      port.unref();
      for (const work of due) work();
    });
    port.unref();
  }
  return [port1, port2];
}
