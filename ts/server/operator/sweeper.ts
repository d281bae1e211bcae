type Job = (signal: AbortSignal) => Promise<void>;

/** Runs a job on a timer that keeps no process alive, and on request. Runs never overlap. */
export class Sweeper {
  readonly #job: Job;
  readonly #onError: (error: unknown) => void;
  readonly #timer?: NodeJS.Timeout;
  #current?: AbortController;
  #last: Promise<void> = Promise.resolve();
  #waiting = 0;
  #stopped = false;

  /** An interval of 0 sets no timer. `onError` hears of the runs that nobody awaits. */
  constructor(job: Job, intervalMs: number, onError: (error: unknown) => void) {
    this.#job = job;
    this.#onError = onError;
    if (intervalMs > 0) this.#timer = setInterval(() => this.tick(), intervalMs).unref();
  }

  /** Begins a run in the background, unless one is under way or there is no timer. */
  tick(): void {
    if (this.#timer && this.#waiting === 0) this.run().catch(this.#onError);
  }

  /** Resolves when a run that began after this call has ended. */
  run(): Promise<void> {
    this.#waiting++;
    const run = this.#last
      .then(() => {
        this.#current = new AbortController();
        return this.#stopped ? undefined : this.#job(this.#current.signal);
      })
      .finally(() => this.#waiting--);
    this.#last = run.catch(() => {});
    return run;
  }

  /** Resolves once no run is under way. */
  stop(): Promise<void> {
    this.#stopped = true;
    clearInterval(this.#timer);
    this.#current?.abort();
    return this.#last;
  }
}
