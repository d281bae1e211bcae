import { createHash } from 'node:crypto';
import { readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { ObjectStore } from '../../storage/index.js';
import type { Context } from '../context.js';
import { perRun } from './per-run.js';
import { idleTime, parseStateName, pathOf, StateFile, type StateName } from './state-file.js';
import type { UploadState } from './upload-state.js';

const DAY_MS = 86_400_000;
const ABANDON_AFTER_MS = 7 * DAY_MS;
/** For state whose store is no longer used, or no longer lets its uploads be aborted. */
const FORGET_AFTER_MS = 90 * DAY_MS;
const ABANDON_TIMEOUT_MS = 10_000;

/** The unfinished uploads that this machine made to the run's store. The stale ones are cleaned up first. */
export const unfinishedUploads = perRun(async (context: Context): Promise<UnfinishedUploads> => {
  const { stateFolder, provider, endpoint, accountId, bucket, prefix } = await context.settings();
  const store = await context.store();
  const place = digest([store.name, provider, endpoint, accountId, bucket, prefix], 16);
  const uploads = new UnfinishedUploads(store, join(stateFolder, 'uploads'), place);
  await uploads.sweep(context.io.signal);
  return uploads;
});

class UnfinishedUploads {
  constructor(
    private readonly store: ObjectStore,
    private readonly folder: string,
    private readonly place: string,
  ) {}

  /** A file for the upload that `identity` names, and what an earlier run left in it, if that run is over. */
  async claim(identity: unknown[]): Promise<{ file: StateFile; earlier?: UploadState }> {
    const upload = digest(identity, 32);
    const file = new StateFile(this.folder, this.place, upload);
    try {
      for (const name of await this.#names()) {
        if (name.store !== this.place || name.upload !== upload) continue;
        const earlier = (await idleTime(this.folder, name)) === undefined ? undefined : await file.takeOver(name);
        if (!earlier) continue;
        await file.touch();
        return { file, earlier };
      }
      return { file };
    } catch (error) {
      await file.close(false);
      throw error;
    }
  }

  /** Whether the service has dropped the parts. */
  abandon({ key, token }: UploadState): Promise<boolean> {
    return this.store.abandonPut(key, token, { signal: AbortSignal.timeout(ABANDON_TIMEOUT_MS) }).then(
      () => true,
      () => false,
    );
  }

  /** What cannot be cleaned up now is left for the next run, and stands in nobody's way. */
  async sweep(signal: AbortSignal | undefined): Promise<void> {
    for (const name of await this.#names()) {
      const idle = (await idleTime(this.folder, name)) ?? 0;
      if (signal?.aborted) return;
      const isOurs = name.store === this.place && this.store.capabilities.resume;
      if (isOurs && idle > ABANDON_AFTER_MS) await this.#drop(name, idle).catch(() => {});
      else if (idle > FORGET_AFTER_MS) await rm(pathOf(this.folder, name)).catch(() => {});
    }
  }

  async #drop(name: StateName, idle: number): Promise<void> {
    const file = new StateFile(this.folder, name.store, name.upload);
    let keep = false;
    try {
      const state = await file.takeOver(name);
      keep = state !== undefined && !(await this.abandon(state)) && idle <= FORGET_AFTER_MS;
    } finally {
      await file.close(keep);
    }
  }

  async #names(): Promise<StateName[]> {
    return (await readdir(this.folder).catch(() => [])).flatMap((name) => parseStateName(name) ?? []);
  }
}

function digest(value: unknown[], length: number): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, length);
}
