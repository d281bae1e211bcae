// Captured at import, so that a test which replaces the clocks or the timers does not disturb the results.
const { setTimeout, clearTimeout, setImmediate, Promise: NativePromise } = globalThis;

// The same clock as `performance`, which Node would first have to load.
const nanoseconds = globalThis.process?.hrtime?.bigint;

/** Milliseconds on a clock that never jumps. */
export const now: () => number = nanoseconds ? () => Number(nanoseconds()) / 1e6 : performance.now.bind(performance);
/** Milliseconds since 1970. */
export const wallNow: () => number = Date.now;

/** A timer set for longer than this fires at once. */
const LONGEST_TIMER = 2 ** 31 - 1;
/** How long a delay waits for a wall clock that lags. One that was set back would otherwise hold it for hours. */
const MAX_WALL_LAG = 100;

/** Resolves once the event loop has turned, by when every rejection without a handler has been reported. */
export function nextTurn(): Promise<void> {
  return new NativePromise((resolve) => {
    if (setImmediate) setImmediate(resolve);
    else afterMessage(() => afterMessage(resolve));
  });
}

/** Browsers slow nested timers down to 4 ms, but not messages. */
function afterMessage(callback: () => void): void {
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = () => {
    port1.close();
    callback();
  };
  port2.postMessage(undefined);
}

/** Calls back when `now()` has reached the deadline, never earlier. Returns a function that cancels it. */
export function atDeadline(deadline: number, callback: () => void, { keepAlive = true } = {}): () => void {
  let timer: ReturnType<typeof setTimeout>;
  const wait = (): void => {
    timer = setTimeout(() => (now() >= deadline ? callback() : wait()), timerLength(Math.ceil(deadline - now())));
    if (!keepAlive) timer.unref?.();
  };
  wait();
  return () => clearTimeout(timer);
}

/** Waits at least this long by both clocks. Timers may fire a millisecond early, so the last one is polled away. */
export async function delay(milliseconds: number): Promise<void> {
  const deadline = now() + milliseconds;
  const wallDeadline = wallNow() + milliseconds;
  let left = milliseconds;
  do {
    await (left >= 1 ? new NativePromise((resolve) => setTimeout(resolve, timerLength(Math.floor(left)))) : nextTurn());
    left = deadline - now();
  } while (left > 0 || (wallNow() < wallDeadline && left > -MAX_WALL_LAG));
}

function timerLength(milliseconds: number): number {
  return Math.max(0, Math.min(milliseconds, LONGEST_TIMER));
}
