import type { Minimatch } from 'minimatch';
import { type ObjectStore, StorageError } from '../../storage/index.js';
import { fixedPrefixes } from './fixed-prefixes.js';

/** The keys that minimatch accepts, in listing order. Only what lies under the pattern's fixed prefixes is listed. */
export async function* findByGlob(store: ObjectStore, pattern: string): AsyncIterableIterator<string> {
  const glob = await compile(pattern);
  for (const prefix of fixedPrefixes(glob)) {
    for await (const page of store.pages({ prefix })) {
      for (const { key } of page.objects) if (glob.match(key)) yield key;
    }
  }
}

async function compile(pattern: string): Promise<Minimatch> {
  if (typeof pattern !== 'string' || pattern.length > 65_536) {
    throw new StorageError('InvalidArgument', 'A glob is a string of at most 65,536 characters, such as "**/*.json".');
  }
  const minimatch = await import('minimatch');
  try {
    // A backslash in a key is not a separator, whatever system lists it.
    return new minimatch.Minimatch(pattern, { platform: 'linux' });
  } catch (cause) {
    const advice = 'If it has a named class such as [[:digit:]], write that as a range, such as [0-9].';
    throw new StorageError('InvalidArgument', `minimatch cannot read ${JSON.stringify(pattern)}. ${advice}`, { cause });
  }
}
