import { EventEmitter } from 'node:events';
import type { Observable, Subscriber } from 'rxjs';
import { type ObjectStore, StorageError } from '../../storage/index.js';
import { loadRxjs } from '../listing/index.js';
import { changesBetween, type IStorageChangeEvent, type Snapshot } from './changes-between.js';
import { Deferred } from './deferred.js';
import { type IBucketWatcherOptions, readWatcherOptions, type WatcherSettings } from './watcher-options.js';

interface WatchedBucket {
  readonly name: string;
  readonly store: ObjectStore;
}

/**
 * Finds changes by comparing complete listings, so a poll that fails on any page changes nothing, and the next one
 * reports all that happened meanwhile. Emits `change` for each change, and `error` for each failed poll.
 */
export class BucketWatcher extends EventEmitter {
  /** Resolves when the first listing is complete, or the watcher is stopped before that. */
  readyDeferred = new Deferred<unknown>();
  readonly #bucket: WatchedBucket;
  readonly #settings: WatcherSettings;
  readonly #subscribers = new Set<Subscriber<IStorageChangeEvent>>();
  #changeSubject: Observable<IStorageChangeEvent | IStorageChangeEvent[]> | undefined;
  /** From `start` to `stop`. It stays, aborted, until the next `start`. */
  #run: AbortController | undefined;
  #starting: Promise<void> | undefined;
  #timer: NodeJS.Timeout | undefined;
  /** Settles, never with an error, when no listing is under way. */
  #idle: Promise<unknown> = Promise.resolve();
  #hasWarned = false;

  constructor(bucket: WatchedBucket, options: IBucketWatcherOptions = {}) {
    super();
    this.#bucket = bucket;
    this.#settings = readWatcherOptions(options);
  }

  /** Each change, or arrays of them with `bufferTimeMs`. It never fails, and completes when the watcher stops. */
  get changeSubject(): Observable<IStorageChangeEvent | IStorageChangeEvent[]> {
    this.#changeSubject ??= this.#observe();
    return this.#changeSubject;
  }

  /** Resolves once changes are watched for. If the first listing fails, this rejects and can be called again. */
  start(): Promise<void> {
    this.#starting ??= this.#begin();
    return this.#starting;
  }

  /** Hands over what is buffered, and from then on emits nothing. Resolves when the poll under way has been cut off. */
  async stop(): Promise<void> {
    this.#run ??= new AbortController();
    this.#run.abort();
    this.#starting = undefined;
    clearTimeout(this.#timer);
    for (const subscriber of [...this.#subscribers]) subscriber.complete();
    this.readyDeferred.resolve();
    await this.#idle;
  }

  close(): Promise<void> {
    return this.stop();
  }

  async #begin(): Promise<void> {
    this.#run = new AbortController();
    const { signal } = this.#run;
    let snapshot: Snapshot;
    try {
      snapshot = await this.#list(signal);
    } catch (error) {
      if (signal.aborted) return;
      this.#starting = undefined;
      throw error;
    }
    this.#schedule(snapshot, signal);
    if (this.#settings.includeInitial) this.#announce(new Map(), snapshot, signal);
    this.readyDeferred.resolve();
  }

  #schedule(known: Snapshot, signal: AbortSignal): void {
    if (!signal.aborted) this.#timer = setTimeout(() => this.#poll(known, signal), this.#settings.pollIntervalMs);
  }

  async #poll(known: Snapshot, signal: AbortSignal): Promise<void> {
    let current: Snapshot;
    try {
      current = await this.#list(signal);
    } catch (error) {
      if (signal.aborted) return;
      this.#schedule(known, signal);
      this.#report(error);
      // No later poll could succeed, and the timer would keep the process alive.
      if (error instanceof StorageError && error.code === 'Closed') await this.stop();
      return;
    }
    this.#hasWarned = false;
    this.#schedule(current, signal);
    this.#announce(known, current, signal);
  }

  /** Waits its turn, because a listing from before a `stop` may still be winding down. */
  #list(signal: AbortSignal): Promise<Snapshot> {
    const { prefix, pageSize } = this.#settings;
    const listing = this.#idle.then(async () => {
      const snapshot: Snapshot = new Map();
      for await (const page of this.#bucket.store.pages({ prefix, limit: pageSize, signal })) {
        for (const object of page.objects) snapshot.set(object.key, object);
      }
      return snapshot;
    });
    this.#idle = Promise.allSettled([listing]).then(() => undefined);
    return listing;
  }

  /** Any listener may stop the watcher or throw. Throwing costs the other listeners nothing. */
  #announce(before: Snapshot, after: Snapshot, signal: AbortSignal): void {
    for (const change of changesBetween(before, after, this.#bucket.name)) {
      if (signal.aborted) return;
      for (const subscriber of [...this.#subscribers]) subscriber.next(change);
      for (const listener of this.rawListeners('change')) {
        if (signal.aborted) return;
        try {
          listener.call(this, change);
        } catch (error) {
          if (!signal.aborted) this.#report(error);
        }
      }
    }
  }

  /** An `error` event that nobody hears would end the process, so then there is one warning for each outage. */
  #report(error: unknown): void {
    if (this.listenerCount('error') > 0) {
      this.emit('error', error);
    } else if (!this.#hasWarned) {
      this.#hasWarned = true;
      process.emitWarning(`The watcher of bucket "${this.#bucket.name}" met an error, and has no "error" listener.`, {
        type: 'BucketWatcherWarning',
        detail: String(error),
      });
    }
  }

  #observe(): Observable<IStorageChangeEvent | IStorageChangeEvent[]> {
    const rxjs = loadRxjs();
    const changes = new rxjs.Observable<IStorageChangeEvent>((subscriber) => {
      if (this.#run?.signal.aborted) return subscriber.complete();
      this.#subscribers.add(subscriber);
      return () => this.#subscribers.delete(subscriber);
    });
    const { bufferTimeMs } = this.#settings;
    if (!bufferTimeMs) return changes;
    return changes.pipe(
      rxjs.bufferTime(bufferTimeMs),
      rxjs.filter((batch) => batch.length > 0),
    );
  }
}
