/** After this many direct calls one takes the pool, so that a loop of them cannot starve the event loop. */
const DIRECT_IN_A_ROW = 128;
const SLOW_MS = 1;
/** For each millisecond that a slow call blocked, this many take the pool. */
const POOLED_PER_MS = 10;

/** Taken now, since a test may fake the clock later. */
const now = performance.now.bind(performance);
let direct = 0;
let toPool = 0;

/**
 * For a system call that the kernel usually answers from memory. That takes a few microseconds, and the trip through
 * Node's thread pool many times as long, so it is made directly. Where that proves slow, as on a network mount, nearly
 * all calls take the pool again and leave the event loop free.
 */
export async function quickCall<T>(directly: () => T, pooled: () => Promise<T>): Promise<T> {
  if (toPool > 0) {
    toPool--;
    return pooled();
  }
  const began = now();
  try {
    return directly();
  } finally {
    const took = now() - began;
    if (took > SLOW_MS) toPool = Math.ceil(took * POOLED_PER_MS);
    else if (++direct % DIRECT_IN_A_ROW === 0) toPool = 1;
  }
}
