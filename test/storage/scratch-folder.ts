import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onScopeEnd } from '../../ts_tapbundle/tap/index.js';

/** An empty folder that is removed when the test ends. */
export function scratchFolder() {
  const folder = realpathSync.native(mkdtempSync(join(tmpdir(), 'tstest-storage-')));
  onScopeEnd(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
