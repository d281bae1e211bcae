import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onScopeEnd } from '../../ts_tapbundle/tap/index.js';

/** A copy of a sample folder, with its files' times, that is removed when the test ends. */
export function unpack(archive: URL): string {
  const cwd = mkdtempSync(join(tmpdir(), 'tstest-sample-'));
  onScopeEnd(() => rmSync(cwd, { recursive: true, force: true }));
  execFileSync('tar', ['-xzf', '-'], { cwd, input: readFileSync(archive) });
  return cwd;
}
