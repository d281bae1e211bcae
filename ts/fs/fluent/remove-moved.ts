import { eachAtOnce } from './each-at-once.js';
import type { ITransfer, ITransferPlan } from './transfer.js';

/** Deletes what has been copied and the directories that this empties. Whatever else is there by now stays. */
export async function removeMoved({ provider, paths, source }: ITransfer, plan: ITransferPlan): Promise<void> {
  const stem = paths.stem(source);
  await eachAtOnce([...plan.files, ...plan.links], (path) => provider.deleteFile(stem + path));
  // In a bucket, a directory goes with its last file.
  if (!(await provider.directoryExists(source))) return;

  const emptied = new Set(plan.directories);
  const left = await provider.listDirectory(source, { recursive: true });
  const remaining = new Set(['', ...left.map((entry) => entry.path.slice(stem.length))]);
  const strangers = [...remaining].filter((path) => !emptied.has(path));
  for (const path of strangers) {
    for (let above = path; above; ) {
      above = paths.parent(above);
      emptied.delete(above);
    }
  }
  const topmost = [...emptied].filter((path) => remaining.has(path) && !(path && emptied.has(paths.parent(path))));
  await eachAtOnce(topmost, (path) => provider.deleteDirectory(path ? stem + path : source, { recursive: true }));
}
