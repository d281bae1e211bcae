import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

function isAlive(pid) {
  try {
    process.kill(pid, 0);
    // A container may have nothing that reaps orphans.
    return process.platform !== 'linux' || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

/** Resolves once every process is gone. A kill takes effect a moment after it is sent, so give the test a timeout. */
export async function untilGone(pids) {
  while (pids.some(isAlive)) await sleep(10);
}

/** Test code that starts a child and a detached child, and prints `pids` and the three process ids. */
export const START_CHILDREN = `const { spawn } = await import('node:child_process');
  const start = (detached) => spawn(process.execPath, ['-e', 'setTimeout(() => {}, 120000)'], { detached, stdio: 'inherit' }).pid;
  console.log('pids', process.pid, start(false), start(true));`;

export const printedPids = (text) => /pids (\d+) (\d+) (\d+)/.exec(text).slice(1).map(Number);
