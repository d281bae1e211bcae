import type { Context } from '../context.js';
import type { TransferOptions } from './transfer-options.js';

type OnProgress = NonNullable<TransferOptions['onProgress']>;

/** `context.each` for transfers: a bar for each that is under way, and one that counts the files if there are several. */
export async function eachWithProgress<Item, Result>(
  context: Context,
  items: readonly Item[],
  { width, labelOf }: { width: number; labelOf(item: Item): string },
  work: (item: Item, onProgress: OnProgress) => Promise<Result>,
): Promise<Result[]> {
  const all = items.length > 1 ? context.progress('Files', { unit: 'files' }) : undefined;
  all?.setTotal(items.length);
  let finished = 0;
  async function tracked(item: Item): Promise<Result> {
    const bar = context.progress(labelOf(item));
    try {
      return await work(item, (done, total) => {
        if (total !== undefined) bar.setTotal(total);
        bar.setProgress(done);
      });
    } finally {
      bar.finish();
      all?.setProgress(++finished);
    }
  }
  return context.each(items, tracked, width).finally(() => all?.finish());
}
