import { randomBytes } from 'node:crypto';
import { mkdir, readFile, rename, rm, stat, utimes, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { isRunning } from '../is-running.js';
import { formatUploadState, parseUploadState, type UploadState } from './upload-state.js';

const NAME = /^([\da-f]{16})-([\da-f]{32})\.(\d+)-([\da-f]+)\.json$/;
const HEARTBEAT_MS = 30_000;
/** After this long without a heartbeat, a process of the owner's ID is taken for another that got the same ID. */
const SILENT_MS = 5 * 60_000;
const NOBODY = 0;

/** The marks of the files that this process holds. */
const held = new Set<string>();

/** What a state file's name tells: `STORE-UPLOAD.OWNER-MARK.json`. */
export interface StateName {
  store: string;
  upload: string;
  owner: number;
  mark: string;
}

export function parseStateName(name: string): StateName | undefined {
  const [, store, upload, owner, mark] = NAME.exec(name) ?? [];
  return store ? { store, upload, owner: Number(owner), mark } : undefined;
}

/** For how many milliseconds nobody has worked on the upload. Undefined while someone does, or once the file is gone. */
export async function idleTime(folder: string, name: StateName): Promise<number | undefined> {
  const stats = await stat(pathOf(folder, name)).catch(() => undefined);
  if (!stats || held.has(name.mark)) return undefined;
  const idle = Math.max(0, Date.now() - stats.mtimeMs);
  return idle < SILENT_MS && isOtherProcess(name.owner) ? undefined : idle;
}

/**
 * The state of one upload, held by this run. The owner is part of the file's name, so taking a file over is a rename,
 * which only one of several runs can win, and a killed run leaves no lock behind.
 */
export class StateFile {
  readonly #name: StateName;
  readonly #path: string;
  readonly #heartbeat: NodeJS.Timeout;

  constructor(folder: string, store: string, upload: string) {
    this.#name = { store, upload, owner: process.pid, mark: randomBytes(6).toString('hex') };
    this.#path = pathOf(folder, this.#name);
    held.add(this.#name.mark);
    this.#heartbeat = setInterval(() => this.touch(), HEARTBEAT_MS).unref();
  }

  /** Undefined if another run was quicker, or the file is damaged. A file from a newer version is left as it is. */
  async takeOver(name: StateName): Promise<UploadState | undefined> {
    const from = pathOf(dirname(this.#path), name);
    const text = await readFile(from, 'utf8').catch(() => undefined);
    if (text === undefined) return undefined;
    const state = parseUploadState(text, from);
    return rename(from, this.#path).then(
      () => state,
      () => undefined,
    );
  }

  /** Makes it plain to other runs that the file is in use from now on. */
  async touch(): Promise<void> {
    await utimes(this.#path, new Date(), new Date()).catch(() => {});
  }

  async write(state: UploadState): Promise<void> {
    await mkdir(dirname(this.#path), { recursive: true, mode: 0o700 });
    await writeFile(this.#path, formatUploadState(state), { mode: 0o600 });
  }

  /** Leaves the file for a later run, or removes it. It never fails: at worst the file stays until it is swept. */
  async close(keep: boolean): Promise<void> {
    clearInterval(this.#heartbeat);
    const free = pathOf(dirname(this.#path), { ...this.#name, owner: NOBODY });
    await (keep ? rename(this.#path, free) : rm(this.#path, { force: true })).catch(() => {});
    held.delete(this.#name.mark);
  }
}

export function pathOf(folder: string, { store, upload, owner, mark }: StateName): string {
  return join(folder, `${store}-${upload}.${owner}-${mark}.json`);
}

function isOtherProcess(pid: number): boolean {
  return pid !== NOBODY && pid !== process.pid && isRunning(pid);
}
