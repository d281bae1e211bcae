import { type ObjectStore, StorageError } from '../../storage/index.js';
import { fixedPrefixes } from './fixed-prefixes.js';

/** The keys that minimatch accepts, in listing order. Only what lies under the pattern's fixed prefixes is listed. */
export async function* findByGlob(store: ObjectStore, pattern: string): AsyncIterableIterator<string> {
  if (typeof pattern !== 'string' || pattern.length > 65_536) {
    throw new StorageError('InvalidArgument', 'A glob is a string of at most 65,536 characters, such as "**/*.json".');
  }
  const { Minimatch } = await import('minimatch');
  // A backslash in a key is not a separator, whatever system lists it.
  const glob = new Minimatch(pattern, { platform: 'linux' });
  for (const prefix of fixedPrefixes(glob)) {
    for await (const page of store.pages({ prefix })) {
      for (const { key } of page.objects) if (glob.match(key)) yield key;
    }
  }
}
