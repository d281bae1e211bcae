import { randomUUID } from 'node:crypto';
import { readFile, rm, stat, writeFile } from 'node:fs/promises';
import { setTimeout as delay } from 'node:timers/promises';
import { CliError, codeOf } from '../../cli-error.js';

/** An edit takes milliseconds, so a lock this old was left by a process that died. */
const STALE_MS = 10_000;
const PATIENCE_MS = 30_000;
/** Windows answers EPERM for a file that is being deleted. */
const TAKEN = process.platform === 'win32' ? ['EEXIST', 'EPERM'] : ['EEXIST'];

/** Runs `work` while no other process does so for this file. It calls `assertHeld` just before it commits. */
export async function withLock<Result>(
  file: string,
  signal: AbortSignal | undefined,
  work: (assertHeld: () => Promise<void>) => Promise<Result>,
): Promise<Result> {
  const [lock, token, deadline] = [`${file}.lock`, randomUUID(), performance.now() + PATIENCE_MS];
  const busy = new CliError('ConfigBusy', 'Another s3cli is changing the config file', {
    details: { Lock: lock },
    help: 'Nothing was changed. Try again; if none is running, delete the lock',
  });
  while (!(await create(lock, token))) {
    if (performance.now() > deadline) throw busy;
    if (await isStale(lock)) await breakLock(lock);
    await delay(5 + Math.random() * 20, undefined, { signal });
  }
  const isHeld = async (): Promise<boolean> => (await readFile(lock, 'utf8').catch(() => '')) === token;
  try {
    return await work(async () => {
      if (!(await isHeld())) throw busy;
    });
  } finally {
    if (await isHeld()) await rm(lock, { force: true });
  }
}

/** One waiter at a time looks again and deletes, or a second would delete the lock that the first has just taken. */
async function breakLock(lock: string): Promise<void> {
  const guard = `${lock}.break`;
  if (await create(guard, '')) {
    if (await isStale(lock)) await rm(lock, { force: true });
  } else if (!(await isStale(guard))) return;
  await rm(guard, { force: true });
}

async function create(file: string, content: string): Promise<boolean> {
  try {
    await writeFile(file, content, { flag: 'wx', mode: 0o600 });
    return true;
  } catch (error) {
    if (TAKEN.includes(codeOf(error) ?? '')) return false;
    throw error;
  }
}

async function isStale(file: string): Promise<boolean> {
  const stats = await stat(file).catch(() => undefined);
  return stats !== undefined && Math.abs(Date.now() - stats.mtimeMs) > STALE_MS;
}
