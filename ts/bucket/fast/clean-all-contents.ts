import { type DeleteFailure, type ObjectStore, StorageError } from '../../storage/index.js';

/** Holds one page at a time. A key that cannot be deleted does not stop the others, and is reported at the end. */
export async function cleanAllContents(store: ObjectStore): Promise<void> {
  let first: DeleteFailure | undefined;
  let failures = 0;
  for await (const { objects } of store.pages()) {
    const { failed } = await store.deleteMany(objects.map(({ key }) => key));
    first ??= failed[0];
    failures += failed.length;
  }
  if (!first) return;
  const { key, error } = first;
  const message = `${failures} of the bucket's objects could not be deleted. The first: ${error.message}`;
  throw new StorageError(error.code, message, { key, cause: error.cause ?? error });
}
