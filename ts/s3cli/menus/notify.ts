import { spawn } from 'node:child_process';
import type { S3cliIo } from '../io.js';

const APPLESCRIPT = ['on run argv', 'display notification (item 2 of argv) with title (item 1 of argv)', 'end run'];

/** Shows a desktop notification where a program for that is at hand. The text is an argument, never part of a script. */
export async function notify(title: string, body: string, env: S3cliIo['env']): Promise<void> {
  // There, the console window that Explorer opens stands in for it.
  if (process.platform === 'win32') return;
  const [program, ...args] =
    process.platform === 'darwin'
      ? ['osascript', ...APPLESCRIPT.flatMap((line) => ['-e', line]), title, body]
      : ['notify-send', '--', title, inert(body)];
  await new Promise((resolve) => {
    spawn(program, args, { env, stdio: 'ignore', timeout: 10_000 }).on('error', resolve).on('exit', resolve);
  });
}

/** notify-send reads backslash escapes in the body, and the desktop reads markup. */
function inert(text: string): string {
  return text.replaceAll('\\', '\\\\').replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
}
