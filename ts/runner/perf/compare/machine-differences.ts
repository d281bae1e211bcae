import { formatSize } from '../../../text/index.js';
import type { RecordedMachine } from '../record/run-record.js';

/** Machines of one type report slightly different amounts of memory. */
const MEMORY_TOLERANCE = 0.1;

const TRAITS: ((machine: RecordedMachine) => string)[] = [
  ({ platform, arch }) => `${platform} ${arch}`,
  ({ cpu }) => cpu,
  ({ cores }) => `${cores} ${cores === 1 ? 'core' : 'cores'}`,
  ({ node }) => `Node ${node}`,
];

/** Each way in which the machines differ, as a phrase such as "2 cores, then 4 cores". */
export function machineDifferences(base: RecordedMachine, next: RecordedMachine): string[] {
  const traits = TRAITS.map((trait) => [trait(base), trait(next)]);
  if (Math.abs(next.memoryBytes - base.memoryBytes) > MEMORY_TOLERANCE * base.memoryBytes) {
    traits.push([base, next].map(({ memoryBytes }) => `${formatSize(memoryBytes)} of memory`));
  }
  return traits.filter(([before, after]) => before !== after).map(([before, after]) => `${before}, then ${after}`);
}
