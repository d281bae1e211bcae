/** Runs a job on a timer that keeps no process alive, and on request. Runs never overlap. */
export class Sweeper {
  readonly #job: () => Promise<void>;
  readonly #timer?: NodeJS.Timeout;
  #last: Promise<void> = Promise.resolve();
  #waiting = 0;
  #stopped = false;

  /** An interval of 0 sets no timer. `onError` hears of the runs that the timer began. */
  constructor(job: () => Promise<void>, intervalMs: number, onError: (error: unknown) => void) {
    this.#job = job;
    if (intervalMs === 0) return;
    this.#timer = setInterval(() => this.#waiting === 0 && this.run().catch(onError), intervalMs).unref();
  }

  /** Resolves when a run that began after this call has ended. */
  run(): Promise<void> {
    this.#waiting++;
    const run = this.#last.then(() => (this.#stopped ? undefined : this.#job())).finally(() => this.#waiting--);
    this.#last = run.catch(() => {});
    return run;
  }

  /** Resolves once no run is under way. */
  stop(): Promise<void> {
    this.#stopped = true;
    clearInterval(this.#timer);
    return this.#last;
  }
}
