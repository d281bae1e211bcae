import type { Context } from '../context.js';
import { perRun } from './per-run.js';

/** Each holds several parts in memory. With two, one can start or finish while the other fills the line. */
const AT_ONCE = 2;

const queueOf = perRun(() => ({ free: AT_ONCE, waiting: [] as (() => void)[] }));

/** Runs the transfer of a file of several parts when it is that file's turn. */
export async function inLargeTurn<Result>(context: Context, work: () => Promise<Result>): Promise<Result> {
  const queue = queueOf(context);
  if (queue.free > 0) queue.free--;
  else await new Promise<void>((resolve) => queue.waiting.push(resolve));
  try {
    return await work();
  } finally {
    const next = queue.waiting.shift();
    if (next) next();
    else queue.free++;
  }
}
