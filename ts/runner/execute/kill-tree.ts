import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';

function kill(pid: number): void {
  try {
    process.kill(pid, 'SIGKILL');
  } catch {
    // It has ended already.
  }
}

/** Every process as [id, parent's id]. Slim Linux images have /proc but no ps. */
function listProcesses(): number[][] {
  if (process.platform !== 'linux') {
    // POSIX takes all that follows `=` for a heading, so each column needs its own -o.
    const table = spawnSync('ps', ['-A', '-o', 'pid=', '-o', 'ppid='], { encoding: 'utf8' }).stdout ?? '';
    return table.split('\n').map((row) => row.trim().split(/\s+/).map(Number));
  }
  return readdirSync('/proc')
    .filter((name) => /^\d+$/.test(name))
    .flatMap((name) => {
      try {
        const stat = readFileSync(`/proc/${name}/stat`, 'utf8');
        return [[Number(name), Number(stat.slice(stat.lastIndexOf(')')).split(' ')[2])]];
      } catch {
        return [];
      }
    });
}

/** Ends what is left of the process group that `leader` led. Windows has no such groups. */
export function killGroup(leader: number): void {
  if (process.platform !== 'win32') kill(-leader);
}

/** Ends a living process and all its descendants, those that left its process group included. */
export function killTree(root: number): void {
  if (process.platform === 'win32') {
    const { status } = spawnSync('taskkill', ['/pid', String(root), '/T', '/F'], { stdio: 'ignore' });
    // The caller waits for the end of this one, even where taskkill is not on PATH.
    if (status !== 0) kill(root);
    return;
  }
  const processes = listProcesses();
  const tree = new Set([root]);
  for (const parent of tree) for (const [pid, parentPid] of processes) if (parentPid === parent) tree.add(pid);
  for (const pid of tree) {
    killGroup(pid);
    kill(pid);
  }
}
