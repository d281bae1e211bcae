import type { ListedObject } from '../../storage/index.js';
import type { Exclusion } from './exclusion.js';
import type { Side } from './open-side.js';

/** The objects below the prefix, by the rest of their keys. A listing that fails gives nothing, never a part. */
export async function listSide(side: Side, excluded: Exclusion): Promise<Map<string, ListedObject>> {
  const { store, prefix, context } = side;
  const objects = new Map<string, ListedObject>();
  for await (const page of store.pages({ prefix, signal: context.io.signal })) {
    for (const object of page.objects) {
      const path = object.key.slice(prefix.length);
      if (path !== '' && !excluded(path)) objects.set(path, object);
    }
  }
  return objects;
}

/** A service that gives no ETags leaves only the content to tell one version from another. */
export function isVersion({ etag }: ListedObject, recorded: string | undefined): boolean {
  return etag !== '' && etag === recorded;
}

/** The empty object that some tools write for a folder. */
export function isFolderMarker({ key, size }: ListedObject): boolean {
  return size === 0 && key.endsWith('/');
}
