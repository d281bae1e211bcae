/** Enough for a catalog on disk to share one fsync among many small objects. */
const WORKERS = 16;

/** Works through the items several at a time. After a failure it begins no more, and rejects once all have ended. */
export async function forEachAtOnce<T>(
  items: AsyncGenerator<T> | Generator<T>,
  work: (item: T) => Promise<void>,
): Promise<void> {
  const workers = Array.from({ length: WORKERS }, async () => {
    // Leaving this loop ends the generator, and so the other workers.
    for await (const item of items) await work(item);
  });
  for (const result of await Promise.allSettled(workers)) if (result.status === 'rejected') throw result.reason;
}
