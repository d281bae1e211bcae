/** A promise with its controls. It has the members of smartpromise's class, which the published watcher hands out. */
export class Deferred<T> {
  promise: Promise<T>;
  resolve!: (value?: T | PromiseLike<T>) => void;
  reject!: (reason?: unknown) => void;
  status: 'pending' | 'fulfilled' | 'rejected' = 'pending';
  claimed = false;
  startedAt = Date.now();
  /** 0 while pending. */
  stoppedAt = 0;

  constructor() {
    this.promise = new Promise((resolve, reject) => {
      this.resolve = (value) => this.#settle('fulfilled', () => resolve(value as T));
      this.reject = (reason) => this.#settle('rejected', () => reject(reason));
    });
  }

  /** In milliseconds, until it settled or until now. */
  get duration(): number {
    return (this.stoppedAt || Date.now()) - this.startedAt;
  }

  claim(): void {
    if (this.claimed) throw new Error('This deferred promise is already claimed.');
    this.claimed = true;
  }

  #settle(status: 'fulfilled' | 'rejected', settle: () => void): void {
    if (this.status !== 'pending') return;
    this.status = status;
    this.stoppedAt = Date.now();
    settle();
  }
}
