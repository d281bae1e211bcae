import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { SmartFsProviderDurable, SmartFsProviderNode } from '../../../ts/fs/index.js';
import { onScopeEnd } from '../../../ts_tapbundle/tap/index.js';
import { scratchFolder } from '../../storage/scratch-folder.js';
import { fill, operationsIn, runOneByOne, treeOf } from '../transactions/scenario.js';

const SHARED_MEMORY = '/dev/shm';
export const HAS_SECOND_DEVICE =
  fs.existsSync(SHARED_MEMORY) && fs.statSync(SHARED_MEMORY).dev !== fs.statSync(tmpdir()).dev;

/** On the second device where there is one, which also makes hundreds of flushes cheap. */
export function quickFolder() {
  if (!HAS_SECOND_DEVICE) return scratchFolder();
  const folder = fs.mkdtempSync(join(SHARED_MEMORY, 'tstest-durable-'));
  onScopeEnd(() => fs.rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** A filled data folder with a journal folder of its own. `open` gives a provider as a new process would have it. */
export function setUp(top = quickFolder()) {
  const journalDirectory = join(top, 'journal');
  const folder = fill(join(top, 'data'));
  return {
    top,
    folder,
    journalDirectory,
    before: treeOf(folder),
    open: () => new SmartFsProviderDurable({ journalDirectory }),
    journals: () => (fs.existsSync(journalDirectory) ? fs.readdirSync(journalDirectory) : []),
  };
}

export async function treeAfter(rows) {
  const folder = fill(quickFolder());
  await runOneByOne(new SmartFsProviderNode(), operationsIn(folder, rows));
  return treeOf(folder);
}
