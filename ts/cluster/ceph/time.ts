import { setTimeout as delay } from 'node:timers/promises';

/** Taken at load, because a node shares its process with tests that fake the timers and the clock. */
export const { setTimeout, clearTimeout } = globalThis;
export const now: () => number = performance.now.bind(performance);
const realDelay = delay;

/** Resolves after the time, or as soon as the signal aborts. */
export async function pause(milliseconds: number, signal?: AbortSignal): Promise<void> {
  await realDelay(milliseconds, undefined, { signal }).catch(() => {});
}
