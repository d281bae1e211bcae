type Listener = (assertion: Promise<void>, wasHandled: () => boolean) => void;

const listeners = new Set<Listener>();

/** `await` skips the `then` of a plain promise, so only a subclass can tell that somebody waits for it. */
class WatchedPromise extends Promise<void> {
  handled = false;

  static override get [Symbol.species](): PromiseConstructor {
    return Promise;
  }

  // biome-ignore lint/suspicious/noThenProperty: this is a promise
  override then<A = void, B = never>(
    // biome-ignore lint/suspicious/noConfusingVoidType: the signature of Promise<void>
    onFulfilled?: ((value: void) => A | PromiseLike<A>) | null,
    onRejected?: ((reason: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    this.handled = true;
    return super.then(onFulfilled, onRejected);
  }
}

/**
 * Tells `listener` of each asynchronous assertion as it is made. A failure that nobody handled is then the listener's
 * to report; without a listener it is an unhandled rejection. Returns the function that ends the observation.
 */
export function observeAsyncAssertions(listener: Listener): () => void {
  listeners.add(listener);
  return () => void listeners.delete(listener);
}

/** Announces an assertion and returns the promise to give to the test. */
export function announce(assertion: Promise<void>): Promise<void> {
  if (listeners.size === 0) return assertion;
  const watched = new WatchedPromise((resolve, reject) => assertion.then(resolve, reject));
  Promise.prototype.then.call(watched, undefined, () => {});
  for (const listener of listeners) listener(assertion, () => watched.handled);
  return watched;
}
