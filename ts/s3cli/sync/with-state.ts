import { CliError } from '../cli-error.js';
import type { Context } from '../context.js';
import { explainError } from '../explain-error.js';
import { lockPlace } from './lock-place.js';
import type { SyncOptions } from './sync-options.js';
import { SyncState } from './sync-state.js';

/**
 * Runs `work` with the pair's state, and alone among the syncs that name `lockName`. A dry run writes nothing, and a
 * one-way sync, for which the state only saves time, goes ahead where it cannot be kept.
 */
export async function withState(
  context: Context,
  { pair, lockName }: { pair: string[]; lockName: string },
  { dryRun, twoWay }: SyncOptions,
  work: (state: SyncState, save: () => void) => Promise<void>,
): Promise<void> {
  const { stateFolder } = await context.settings();
  let keeps = !dryRun;
  const giveUp = (error: unknown): undefined => {
    if (twoWay || error instanceof CliError) throw error;
    keeps = false;
    context.output.warn(`The state of this sync cannot be kept: ${explainError(error).details.Cause}`);
  };
  const release = keeps ? await lockPlace(stateFolder, lockName).catch(giveUp) : undefined;
  try {
    const state = new SyncState(stateFolder, pair);
    const fault = state.load();
    if (fault) context.output.warn(`${state.location} ${fault}, so both sides are compared afresh.`);
    await work(state, () => {
      try {
        if (keeps) state.save();
      } catch (error) {
        giveUp(error);
      }
    });
  } finally {
    release?.();
  }
}
