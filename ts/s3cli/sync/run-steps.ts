import { CliError, codeOf } from '../cli-error.js';
import type { Context } from '../context.js';
import { explainError } from '../explain-error.js';
import { WIDTH } from './sync-options.js';

/** One change, planned or made. */
export interface Step {
  action: 'upload' | 'download' | 'copy' | 'conflict' | 'delete-local' | 'delete-remote';
  path: string;
  key: string;
  size: number;
  /** Where the folder's own version is after a conflict. */
  keptAs?: string;
}

const MIB = 1024 * 1024;
/** A file in flight is held in memory, whole or some parts of it, so the larger they are, the fewer go at once. */
const LANES = [
  { upTo: MIB, width: WIDTH },
  { upTo: 8 * MIB, width: 8 },
  { upTo: Number.POSITIVE_INFINITY, width: 3 },
];
const CHECKPOINT_MS = 30_000;
const FAILURES_OF_THE_STORE = ['Unavailable', 'AccessDenied', 'NoSuchBucket', 'NoSpace'];
const MAX_FAILURES_IN_A_ROW = 50;

export function isDeletion({ action }: Step): boolean {
  return action.startsWith('delete');
}

/** Runs `work` on every item with as many in flight as their sizes allow. One that fails is reported. */
export async function eachBySize<Item>(
  context: Context,
  items: Item[],
  sizeOf: (item: Item) => number,
  work: (item: Item) => Promise<void>,
): Promise<void> {
  let failures = 0;
  const attempt = async (item: Item): Promise<void> => {
    if (failures >= MAX_FAILURES_IN_A_ROW) return;
    try {
      await work(item);
      if (failures < MAX_FAILURES_IN_A_ROW) failures = 0;
    } catch (error) {
      if (FAILURES_OF_THE_STORE.includes(codeOf(error) ?? '')) failures++;
      throw error;
    }
  };
  for (const lane of LANES) {
    const inLane = items.filter((item) => LANES.find(({ upTo }) => sizeOf(item) <= upTo) === lane);
    await context.each(inLane, attempt, lane.width);
  }
  if (failures >= MAX_FAILURES_IN_A_ROW) {
    throw new CliError('SyncStopped', `The sync stopped after ${MAX_FAILURES_IN_A_ROW} failures in a row`, {
      help: 'Mend what the errors above name, and run it again; what is done is not repeated',
    });
  }
}

/** Runs transfers under one progress bar, and calls `checkpoint` now and then. */
export async function runSteps<Each extends Step>(
  context: Context,
  steps: Each[],
  checkpoint: () => void,
  transfer: (step: Each, onProgress: (done: number) => void) => Promise<void>,
): Promise<void> {
  const bar = context.progress('Syncing');
  bar.setTotal(steps.reduce((sum, { size }) => sum + size, 0));
  let [bytes, files, saved] = [0, 0, performance.now()];
  const run = async (step: Each): Promise<void> => {
    let counted = 0;
    const count = (done: number): void => {
      bytes += Math.min(done, step.size) - counted;
      counted = Math.min(done, step.size);
      bar.setProgress(bytes);
    };
    await transfer(step, count).catch((error: unknown) => {
      throw aboutPath(error, step.path);
    });
    count(step.size);
    bar.setMessage(`${++files} of ${steps.length} files`);
    if (performance.now() - saved < CHECKPOINT_MS) return;
    checkpoint();
    saved = performance.now();
  };
  await eachBySize(context, steps, ({ size }) => size, run).finally(() => bar.finish());
}

/** Among thousands of files, an error must say which one it is about. */
export function aboutPath(error: unknown, path: string): CliError {
  const { code, message, details, help, exitCode } = explainError(error);
  return new CliError(code, message, { details: { ...details, Path: path }, help, exitCode });
}
