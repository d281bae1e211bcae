import type { Measurement } from '../record/run-record.js';
import { type CoreSharing, childActivity } from './core-sharing.js';
import type { PacedProcess } from './paced-process.js';

/**
 * Samples with the processes on one core. Resolves to nothing if the function turns out to start threads or processes
 * of its own: they were held to that core too, which would hide what they gain by running at once.
 */
export async function sampleOnOneCore(
  processes: PacedProcess[],
  cores: CoreSharing,
  sample: () => Promise<Measurement[]>,
): Promise<Measurement[] | undefined> {
  const ids = [...new Set((await Promise.all(processes.map((process) => process.ids()))).flat())];
  const starts = (): number => processes.reduce((total, { threadStarts }) => total + threadStarts, childActivity(ids));
  const before = starts();
  const measurements = await cores.during(ids, sample);
  return starts() > before ? undefined : measurements;
}
