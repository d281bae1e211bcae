import { homedir } from 'node:os';
import { isAbsolute, join } from 'node:path';
import { errorCode } from '../error-code.js';

/** The user's folder for state: it outlasts a reboot, and is the same from any working directory. */
export function defaultJournalDirectory(): string {
  const { XDG_STATE_HOME, LOCALAPPDATA } = process.env;
  const byPlatform: Partial<Record<NodeJS.Platform, () => string>> = {
    win32: () => LOCALAPPDATA || join(homedir(), 'AppData', 'Local'),
    darwin: () => join(homedir(), 'Library', 'Application Support'),
  };
  const chosen = XDG_STATE_HOME && isAbsolute(XDG_STATE_HOME) ? XDG_STATE_HOME : undefined;
  return join(
    chosen ?? byPlatform[process.platform]?.() ?? join(homedir(), '.local', 'state'),
    'tstest-kit',
    'journal',
  );
}

export function unusableDirectory(directory: string, cause: unknown): Error {
  const reason = cause instanceof Error ? cause.message : String(cause);
  const advice = 'Give SmartFsProviderDurable a journalDirectory on a local disk that this user can write to.';
  const message = `Cannot keep transaction journals in ${directory} (${reason}). ${advice}`;
  return Object.assign(new Error(message, { cause }), { code: errorCode(cause) });
}
