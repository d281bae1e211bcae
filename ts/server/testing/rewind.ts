import type { ServerState } from '../http/index.js';
import { nextTurn } from '../next-turn.js';
import type { StoreSnapshot } from '../store/index.js';
import { DirectWriter } from './direct-writer.js';
import { Faults } from './faults.js';
import { ServerClock } from './server-clock.js';

/** The buckets with all that is in them, and how far the clock was advanced. It can be restored any number of times. */
export interface Snapshot {
  /** Frees the overwritten and deleted data that only this snapshot keeps. It cannot be restored afterwards. */
  release(): void;
}

const clockOffsets = new WeakMap<StoreSnapshot, number>();

/** Leaves only the configured buckets, empty; no fault rules; an empty request log; and the clock as at the start. */
export async function reset(state: ServerState): Promise<void> {
  const { store, settings, faults, requests } = state;
  Faults.abandon(faults);
  ServerClock.setOffset(settings.clock, 0);
  await store.reset();
  for (const name of settings.buckets) await DirectWriter.open(state, name);
  // The requests that were dropped above are logged by then.
  await nextTurn();
  requests.clear();
}

export async function snapshot({ store, settings }: ServerState): Promise<Snapshot> {
  const offset = ServerClock.offsetOf(settings.clock);
  const taken = await store.snapshot();
  clockOffsets.set(taken, offset);
  return taken;
}

/** Fault rules and the request log are left as they are. */
export async function restore({ store, settings }: ServerState, taken: Snapshot): Promise<void> {
  const offset = clockOffsets.get(taken);
  if (offset === undefined) throw new TypeError('restore() takes what `await snapshot()` gave.');
  const before = ServerClock.offsetOf(settings.clock);
  // First, so that a lifecycle run in between cannot judge the restored objects by the later time.
  ServerClock.setOffset(settings.clock, Math.min(offset, before));
  try {
    await store.restore(taken);
  } catch (error) {
    ServerClock.setOffset(settings.clock, before);
    throw error;
  }
  ServerClock.setOffset(settings.clock, offset);
}
