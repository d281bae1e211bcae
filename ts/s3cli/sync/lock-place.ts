import { createHash, randomUUID } from 'node:crypto';
import { mkdirSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { hostname, uptime } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { CliError } from '../cli-error.js';
import { isRunning } from '../is-running.js';

const ATTEMPTS = 3;
const MAX_PAUSE_MS = 40;
/** The claims of this process. Another with its ID is from an earlier one, as happens in containers. */
const held = new Set<string>();

/**
 * Claims a name against this user's other syncs, and gives the function that frees it. Each contender writes a file of
 * its own and then looks for others, so two can never both win, and a dead one's file can be removed without a race.
 */
export async function lockPlace(stateFolder: string, name: string): Promise<() => void> {
  const folder = join(stateFolder, 'sync');
  const [stem, host] = [short(name), short(hostname())];
  const own = `${stem}.${host}.${process.pid}.${randomUUID()}.lock`;
  const release = (): void => {
    held.delete(own);
    rmSync(join(folder, own), { force: true });
  };
  const isLive = (file: string): boolean => {
    const [, itsHost, pid] = file.split('.');
    if (itsHost !== host) return true;
    if (Number(pid) === process.pid ? held.has(file) : isHeldBy(Number(pid), join(folder, file))) return true;
    rmSync(join(folder, file), { force: true });
    return false;
  };
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  for (let attempt = 1; ; attempt++) {
    writeFileSync(join(folder, own), '');
    held.add(own);
    const rival = readdirSync(folder).find((file) => file.startsWith(`${stem}.`) && file !== own && isLive(file));
    if (!rival) return release;
    release();
    if (attempt === ATTEMPTS) {
      throw new CliError('SyncRunning', 'Another sync is at work here', {
        details: { Process: rival.split('.')[2], Lock: join(folder, rival) },
        help: 'Wait for it to end. If it is no longer running, delete the lock file',
      });
    }
    await setTimeout(Math.random() * MAX_PAUSE_MS);
  }
}

function isHeldBy(pid: number, lock: string): boolean {
  // After a restart the ID may be another program's.
  const written = statSync(lock, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  return written >= Date.now() - (uptime() + 5) * 1000 && isRunning(pid);
}

function short(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 16);
}
