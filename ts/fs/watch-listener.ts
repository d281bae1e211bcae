import { textMatcher } from './entry-filter.js';
import type { TWatchCallback } from './provider.js';
import type { IWatchEvent, IWatchOptions } from './types.js';

/** Stands between a provider's changes and a watch callback: filters, debounces, and contains what the callback throws. */
export class WatchListener {
  readonly #accepts: (path: string) => boolean;
  readonly #debounce: number;
  readonly #waiting = new Map<string, NodeJS.Timeout>();
  #isStopped = false;

  constructor(
    private readonly callback: TWatchCallback,
    options: IWatchOptions | undefined,
  ) {
    const filter = options?.filter || (() => true);
    this.#accepts = typeof filter === 'function' ? filter : textMatcher(filter);
    this.#debounce = options?.debounce ?? 0;
  }

  /** Never rejects. Resolves when the callback has finished, or at once if the event is dropped or held back. */
  async notify(event: IWatchEvent): Promise<void> {
    try {
      if (this.#isStopped || !this.#accepts(event.path)) return;
      if (this.#debounce > 0) this.#holdBack(event);
      else await this.callback(event);
    } catch (error) {
      warnOfWatchFailure(event.path, error);
    }
  }

  stop(): void {
    this.#isStopped = true;
    for (const timer of this.#waiting.values()) clearTimeout(timer);
    this.#waiting.clear();
  }

  /** Each type has its own timer, so that an 'add' is not lost to the changes that follow it. */
  #holdBack(event: IWatchEvent): void {
    const key = `${event.type} ${event.path}`;
    clearTimeout(this.#waiting.get(key));
    const deliver = async (): Promise<void> => {
      this.#waiting.delete(key);
      await this.callback(event);
    };
    this.#waiting.set(
      key,
      setTimeout(() => deliver().catch((error) => warnOfWatchFailure(event.path, error)), this.#debounce),
    );
  }
}

/** A watcher has no caller to throw to, and one failure should end neither it nor the process. */
export function warnOfWatchFailure(path: string, cause: unknown): void {
  const reason = cause instanceof Error ? cause.message : String(cause);
  const warning = new Error(`The watcher failed at '${path}' and carries on: ${reason}`, { cause });
  process.emitWarning(Object.assign(warning, { name: 'SmartFsWatchWarning' }));
}
