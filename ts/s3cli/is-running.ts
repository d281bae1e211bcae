import { codeOf } from './cli-error.js';

/** Whether a process has this ID, another user's included. */
export function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}
