import type { Observable } from 'rxjs';
import type { ObjectStore } from '../../storage/index.js';
import { loadRxjs } from './load-rxjs.js';

/** Holds one page at a time, and fetches the next only when its first key is asked for. */
export async function* listAllObjects(store: ObjectStore, prefix = ''): AsyncIterableIterator<string> {
  for await (const page of store.pages({ prefix })) {
    for (const { key } of page.objects) yield key;
  }
}

export async function listAllObjectsArray(store: ObjectStore, prefix = ''): Promise<string[]> {
  const keys: string[] = [];
  for await (const page of store.pages({ prefix })) {
    for (const { key } of page.objects) keys.push(key);
  }
  return keys;
}

/** Each subscription is a listing of its own. Unsubscribing ends it, and the request under way with it. */
export function listAllObjectsObservable(store: ObjectStore, prefix = ''): Observable<string> {
  return new (loadRxjs().Observable)<string>((subscriber) => {
    const ended = new AbortController();
    const emitKeys = async (): Promise<void> => {
      for await (const page of store.pages({ prefix, signal: ended.signal })) {
        for (const { key } of page.objects) subscriber.next(key);
        if (subscriber.closed) return;
      }
    };
    emitKeys().then(
      () => subscriber.complete(),
      (error: unknown) => subscriber.closed || subscriber.error(error),
    );
    return () => ended.abort();
  });
}
