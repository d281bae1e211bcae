// Captured at import, so that fake timers do not stop the watch.
const { setInterval, clearInterval } = globalThis;

const TICK_MS = 100;

export class Stuck extends Error {}

/**
 * Rejects with `Stuck` once `progress` has given the same number for `patience` milliseconds. It counts timer ticks and
 * not the clock, so a busy or suspended machine is not taken for a provider that hangs.
 */
export function unlessStuck<T>(work: Promise<T>, patience: number, progress: () => number): Promise<T> {
  return new Promise((resolve, reject) => {
    let seen = progress();
    let idle = 0;
    const timer = setInterval(() => {
      const now = progress();
      idle = now === seen ? idle + TICK_MS : 0;
      seen = now;
      if (idle < patience) return;
      clearInterval(timer);
      reject(new Stuck(`no answer for ${Number((idle / 1000).toFixed(1))} s`));
    }, TICK_MS);
    work.then(resolve, reject).finally(() => clearInterval(timer));
  });
}
