import { resolve } from 'node:path';
import { usageError } from '../cli-error.js';
import { assertCanConfirm } from '../confirm.js';
import type { Context } from '../context.js';
import { typedPath } from '../typed-path.js';
import { exclusion } from './exclusion.js';
import { folderAddress, openSide, realPath, type Side } from './open-side.js';
import { parsePlace, type StorePlace } from './parse-place.js';
import { syncFolder } from './sync-folder.js';
import type { SyncOptions } from './sync-options.js';
import { syncStores } from './sync-stores.js';

export async function runSync(context: Context, from: string, to: string, given: SyncOptions): Promise<void> {
  const places = [parsePlace(from), parsePlace(to)];
  const folder = places.find((place) => 'folder' in place);
  const stores = places.filter((place): place is StorePlace => place !== folder && !('folder' in place));
  if (stores.length === 0) {
    throw usageError('Both places are folders', 'Mark the store with a colon, as in "s3cli sync ./photos :photos"');
  }
  if (given.twoWay && !folder) {
    throw usageError('Two stores can be synced one way only', 'Leave --two-way out, or sync each with one folder');
  }
  const options = { ...given, excluded: exclusion(given.exclude ?? []) };
  if (options.delete && !options.yes && !options.dryRun) assertCanConfirm(context.io);

  const sides: Side[] = [];
  try {
    for (const place of stores) sides.push(await openSide(context, place));
    const [first, second] = sides;
    if (folder) {
      const root = realPath(resolve(context.io.cwd, typedPath(folder.folder, context.io.home)));
      assertOutside(folderAddress(root), first.address);
      const direction = options.twoWay ? 'both' : folder === places[0] ? 'up' : 'down';
      await syncFolder(context, first, { ...options, root, direction });
    } else {
      assertOutside(first.address, second.address);
      assertOutside(second.address, first.address);
      await syncStores(context, [first, second], options);
    }
  } finally {
    await Promise.all(sides.map((side) => side.close()));
  }
}

function assertOutside(inner: string, outer: string): void {
  if (!inner.startsWith(outer)) return;
  throw usageError('One place lies within the other', 'Name two that do not overlap', { Inner: inner, Outer: outer });
}
