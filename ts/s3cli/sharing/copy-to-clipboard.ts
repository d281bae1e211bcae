import { spawn } from 'node:child_process';
import { win32 } from 'node:path';
import { CliError } from '../cli-error.js';
import type { S3cliIo } from '../io.js';

const TIMEOUT_MS = 5000;

type Tool = [command: string, ...args: string[]];

/** Hands the text to the first of the system's clipboard programs that takes it. */
export async function copyToClipboard(text: string, io: S3cliIo): Promise<void> {
  const tools = toolsOf(io.env);
  for (const tool of tools) if (await takes(tool, text, io)) return;
  io.signal?.throwIfAborted();
  throw new CliError('NoClipboard', 'The link could not be copied to the clipboard', {
    details: { Tried: tools.map(([command]) => command).join(', ') },
    help: 'Install one of these and run in a desktop session, or take the link from stdout',
  });
}

function toolsOf(env: S3cliIo['env']): Tool[] {
  // By its whole path, since Windows would look in the working folder first.
  if (process.platform === 'win32')
    return [[win32.join(env.SYSTEMROOT ?? env.SystemRoot ?? 'C:\\Windows', 'System32', 'clip.exe')]];
  if (process.platform === 'darwin') return [['pbcopy']];
  return [['wl-copy'], ['xclip', '-selection', 'clipboard'], ['xsel', '--clipboard', '--input'], ['clip.exe']];
}

/** On Linux the program leaves a child behind to hold the text, so nothing here may wait for its output to close. */
function takes([command, ...args]: Tool, text: string, { env, signal }: S3cliIo): Promise<boolean> {
  return new Promise((resolve) => {
    const child = spawn(command, args, { env, signal, stdio: ['pipe', 'ignore', 'ignore'], windowsHide: true });
    const timer = setTimeout(() => child.kill('SIGKILL'), TIMEOUT_MS);
    const settle = (outcome: unknown): void => {
      clearTimeout(timer);
      resolve(outcome === 0);
    };
    child.once('error', settle).once('exit', settle);
    child.stdin.on('error', () => undefined).end(text);
  });
}
