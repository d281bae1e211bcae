import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { symlink } from 'node:fs/promises';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { tempDir } from '../../../ts_tapbundle/fixtures/temp-dir.js';
import { onScopeEnd } from '../../../ts_tapbundle/tap/index.js';

const here = (path: string) => fileURLToPath(new URL(path, import.meta.url));

/** Compiled once, since a loader would cost more than all the rest of each start. */
const scratch = await tempDir();
const script = join(scratch, 'serve.mjs');
await symlink(here('../../../node_modules'), join(scratch, 'node_modules'), 'junction');
await build({
  entryPoints: [here('serve.ts')],
  outfile: script,
  bundle: true,
  packages: 'external',
  platform: 'node',
  format: 'esm',
});

/** Starts serve.ts, behind the `wrapper` command if given. Rejects with what it printed if it does not start. */
export async function spawnServer(directory: string, wrapper: string[] = []) {
  const [command, ...parameters] = [...wrapper, process.execPath, script, directory];
  const child = spawn(command, parameters);
  const closed = once(child, 'close');
  const errors = text(child.stderr);
  const kill = async () => {
    child.kill('SIGKILL');
    await closed;
  };
  onScopeEnd(kill);
  const [line] = await Promise.race([once(child.stdout, 'data'), closed.then(() => [])]);
  if (!line) throw new Error(await errors);
  return { url: `${String(line).trim()}/bucket`, pid: child.pid, kill };
}
