const AT_ONCE = 16;

/** Runs a few calls at a time. After a failure it starts no more, and rejects once those under way have ended. */
export async function eachAtOnce<T>(items: readonly T[], work: (item: T) => Promise<unknown>): Promise<void> {
  const failures: unknown[] = [];
  let next = 0;
  const worker = async (): Promise<void> => {
    try {
      while (next < items.length && failures.length === 0) await work(items[next++] as T);
    } catch (error) {
      failures.push(error);
    }
  };
  await Promise.all(items.slice(0, AT_ONCE).map(worker));
  if (failures.length > 0) throw failures[0];
}
