import type { Failure } from './matchers/index.js';
import type { PollOptions } from './types.js';
import { brief } from './values/index.js';

// Taken now, so that polling goes on under fake timers.
const { setTimeout, clearTimeout } = globalThis;

/** Repeats the check until it finds no failure. When time is up, also in mid-check, it gives the last failure. */
export function poll(
  check: () => Promise<Failure | undefined>,
  { timeout, interval }: Required<PollOptions>,
): Promise<Failure | undefined> {
  return new Promise((resolve) => {
    let last: Failure = { message: 'The polled function did not settle' };
    let pause: ReturnType<typeof setTimeout> | undefined;
    let isOver = false;
    const deadline = setTimeout(() => {
      isOver = true;
      clearTimeout(pause);
      resolve({ ...last, message: `After polling for ${timeout}ms: ${last.message}` });
    }, timeout);
    const tryOnce = async (): Promise<void> => {
      const failure = await check().catch((cause: unknown) => ({ message: `It threw ${brief(cause)}`, cause }));
      if (isOver) return;
      if (failure) {
        last = failure;
        pause = setTimeout(tryOnce, interval);
        return;
      }
      clearTimeout(deadline);
      resolve(undefined);
    };
    void tryOnce();
  });
}
