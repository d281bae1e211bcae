import type { ListedObject, ObjectStore } from '../../storage/index.js';
import { folderPrefix } from './paths.js';

export interface FolderEntries {
  /** Directly in the folder, its own marker included. */
  objects: ListedObject[];
  /** Of the folders directly in it. */
  names: string[];
}

/** One level of a folder, from every page. */
export async function folderEntries(store: ObjectStore, prefix: string): Promise<FolderEntries> {
  const objects: ListedObject[] = [];
  const names = new Set<string>();
  for await (const page of store.pages({ prefix, ...(store.capabilities.delimiter && { delimiter: '/' }) })) {
    for (const folder of page.prefixes) names.add(folder.slice(prefix.length, -1));
    for (const object of page.objects) {
      const slash = object.key.indexOf('/', prefix.length);
      if (slash < 0) objects.push(object);
      else names.add(object.key.slice(prefix.length, slash));
    }
  }
  return { objects, names: [...names] };
}

/** Whether any key lies in the folder at `path`. */
export async function folderExists(store: ObjectStore, path: string): Promise<boolean> {
  for await (const _object of store.iterate({ prefix: folderPrefix(path), limit: 1 })) return true;
  return false;
}
