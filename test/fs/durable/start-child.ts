import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import { onScopeEnd } from '../../../ts_tapbundle/tap/index.js';
import { scratchFolder } from '../../storage/scratch-folder.js';

/** Bundled once, since the tests start it a hundred times. It never watches. */
const outfile = join(scratchFolder(), 'child.mjs');
const entryPoints = [fileURLToPath(new URL('./child.ts', import.meta.url))];
buildSync({ entryPoints, outfile, bundle: true, format: 'esm', platform: 'node', external: ['*/node-watch.js'] });

/** Starts child.ts, under the `wrapper` command if there is one. */
export function startChild(job, { wrapper = [], env = {}, cwd = undefined } = {}) {
  const [command, ...args] = [...wrapper, process.execPath, outfile, JSON.stringify(job)];
  const child = spawn(command, args, { env: { PATH: process.env.PATH, ...env }, cwd });
  onScopeEnd(() => child.kill('SIGKILL'));
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
  const ended = once(child, 'close').then(([code]) => {
    const wasKilled = code !== 0 && output.endsWith('reached\n');
    if (code !== 0 && !wasKilled) throw new Error(`The child failed: ${output}`);
    return { wasKilled, output };
  });
  return { child, ended, reached: once(child.stdout, 'data') };
}

/** Just before the journal says "committed": every path has changed, and all of it must be undone. */
export const BEFORE_COMMIT = '^writeFile .*"committed"';
