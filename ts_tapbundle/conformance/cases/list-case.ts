import type { ListOptions } from '../../../ts/storage/index.js';
import type { Case } from '../case.js';
import { holds, same, show } from '../checks.js';
import type { Sandbox } from '../sandbox.js';

interface Listing {
  keys: string[];
  prefixes: string[];
}

/** A whole listing. No page of it may be longer than the limit. */
export async function listing(store: Sandbox, options: ListOptions): Promise<Listing> {
  const pages = await store.pages(options);
  const { limit = 1000 } = options;
  for (const { objects, prefixes } of pages) {
    const entries = objects.length + prefixes.length;
    holds('the number of entries on a page', entries, `at most ${limit}`, entries <= limit);
  }
  return {
    keys: pages.flatMap((page) => page.objects.map(({ key }) => key)),
    prefixes: pages.flatMap((page) => page.prefixes),
  };
}

/** With `stored` in the store, each set of options lists these keys and prefixes, in this order. */
export function listCase(
  id: string,
  rule: string,
  stored: string[],
  ...examples: [ListOptions, string[], string[]?][]
): Case {
  return {
    id,
    rule,
    needs: examples.some(([options]) => options.delimiter) ? ['delimiter'] : [],
    async run(store) {
      await store.seed(stored);
      for (const [options, keys, prefixes = []] of examples) {
        const actual = await listing(store, options);
        same(`the keys listed with ${show(options)}`, actual.keys, keys);
        same(`the prefixes listed with ${show(options)}`, actual.prefixes, prefixes);
      }
    },
  };
}
