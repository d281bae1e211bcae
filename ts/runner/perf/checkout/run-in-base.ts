import { spawn } from 'node:child_process';
import { delimiter, dirname, join } from 'node:path';
import { killGroup, killTree } from '../../execute/kill-tree.js';
import { UsageError } from '../../usage-error.js';
import { NO_REPOSITORY } from '../git.js';
import { say } from '../say.js';

/** Runs the shell command that `flag` gave, with the base's packages on the PATH and its output on stderr. */
export async function runInBase(flag: string, command: string, cwd: string, signal: AbortSignal): Promise<void> {
  if (signal.aborted) return;
  say(`Running ${flag} in the base.`);
  const bins: string[] = [];
  for (let folder = cwd; dirname(folder) !== folder; folder = dirname(folder))
    bins.push(join(folder, 'node_modules', '.bin'));
  const pathKey = Object.keys(process.env).find((key) => key.toUpperCase() === 'PATH') ?? 'PATH';
  const child = spawn(command, {
    cwd,
    env: { ...process.env, ...NO_REPOSITORY, [pathKey]: [...bins, process.env[pathKey]].join(delimiter) },
    shell: true,
    stdio: ['ignore', 2, 2],
    detached: process.platform !== 'win32',
  });
  const stop = (): void => void (child.pid && killTree(child.pid));
  signal.addEventListener('abort', stop);
  const problem = await new Promise<string | undefined>((resolve) => {
    child.on('error', ({ message }) => resolve(`could not be started: ${message}`));
    child.on('exit', (code, killer) => resolve(code === 0 ? undefined : `ended with ${killer ?? `exit code ${code}`}`));
  });
  signal.removeEventListener('abort', stop);
  if (child.pid) killGroup(child.pid);
  if (problem) throw new UsageError(`The command of ${flag} ${problem}, so the base cannot be measured.`);
}
