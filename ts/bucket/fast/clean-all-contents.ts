import { type DeleteFailure, type ObjectStore, StorageError } from '../../storage/index.js';

/**
 * Lists the next page while one is being deleted, and so holds two. A key that cannot be deleted does not stop the
 * others, and is reported at the end.
 */
export async function cleanAllContents(store: ObjectStore): Promise<void> {
  let first: DeleteFailure | undefined;
  let failures = 0;
  const pages = store.pages();
  for (let page = await pages.next(); !page.done; ) {
    const deleting = store.deleteMany(page.value.objects.map(({ key }) => key));
    const listing = pages.next();
    // No delete is still under way when a failed listing is reported.
    await Promise.allSettled([deleting, listing]);
    const { failed } = await deleting;
    first ??= failed[0];
    failures += failed.length;
    page = await listing;
  }
  if (!first) return;
  const { key, error } = first;
  const message = `${failures} of the bucket's objects could not be deleted. The first: ${error.message}`;
  throw new StorageError(error.code, message, { key, cause: error.cause ?? error });
}
