import type { ServerResponse } from 'node:http';
import type { MessagePort } from 'node:worker_threads';

let waiting: [ServerResponse, Uint8Array | undefined][] = [];
let port: MessagePort | undefined;

/**
 * Ends a response along with the others of this turn of the event loop. A write that wakes a sleeping client costs more
 * than all the rest of a small request, and writes that come together wake it once.
 */
export function endTogether(outgoing: ServerResponse, bytes: Uint8Array | undefined): void {
  if (waiting.push([outgoing, bytes]) > 1) return;
  port ??= openPort();
  port.postMessage(undefined);
}

/** A message, not setImmediate, which a test's fake timers would hold back. */
function openPort(): MessagePort {
  const { port1, port2 } = new (process.getBuiltinModule('node:worker_threads').MessageChannel)();
  port2.on('message', () => {
    const due = waiting;
    waiting = [];
    for (const [outgoing, bytes] of due) outgoing.end(bytes);
  });
  // The connections that wait keep the process alive.
  port2.unref();
  return port1;
}
