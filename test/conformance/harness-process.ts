import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fixtures } from '../../ts_tapbundle/fixtures/index.js';
import { onScopeEnd } from '../../ts_tapbundle/tap/index.js';

/** Starts Node in an empty folder that is also its home, with none of the user's variables. */
export async function startNode(args, env = {}) {
  const home = await fixtures.tempDir();
  const child = spawn(process.execPath, args, {
    cwd: home,
    env: { HOME: home, USERPROFILE: home, AWS_EC2_METADATA_DISABLED: 'true', ...env },
  });
  onScopeEnd(() => child.kill('SIGKILL'));
  let stdout = '';
  for (const stream of [child.stdout, child.stderr]) stream.setEncoding('utf8').on('data', (text) => (stdout += text));
  return { child, ended: once(child, 'close').then(([code, signal]) => ({ code, signal, stdout })) };
}
