import type { ListPage } from '../../ts/storage/index.js';
import { Difference } from './checks.js';

/** No case stores enough to fill this many pages. */
const MAX_PAGES = 2000;

/** Follows a listing to its end, and fails on one that has none. */
export async function everyPage(list: (cursor?: string) => Promise<ListPage>, from?: string): Promise<ListPage[]> {
  const pages: ListPage[] = [];
  let cursor = from;
  do {
    const page = await list(cursor);
    if (pages.push(page) > MAX_PAGES || (page.cursor && page.cursor === cursor)) {
      throw new Difference('the listing', 'a last page', `no end in sight after ${pages.length} pages`);
    }
    cursor = page.cursor;
  } while (cursor);
  return pages;
}
