import { formatSize } from '../../ts/text/index.js';
import { MIB } from './bodies.js';

/**
 * What the parts of the suite cost on S3, with bytes in both directions. test/conformance/harness-safety.test.ts measures
 * them, and prints the figures to put here once they are off.
 */
export const COSTS = {
  cases: { requests: 3877, bytes: 152 * MIB },
  faults: { requests: 324, bytes: 87 * MIB },
  timings: { requests: 918, bytes: 46 * MIB },
};

export type Part = keyof typeof COSTS;

/** The line that tells, before the first request, where the suite will write and what that will cost. */
export function planLine(name: string, prefix: string, parts: Part[]): string {
  const total = (unit: 'requests' | 'bytes'): number => parts.reduce((sum, part) => sum + COSTS[part][unit], 0);
  const requests = Number(total('requests').toPrecision(2)).toLocaleString('en-US');
  const bytes = formatSize(Number((total('bytes') / MIB).toPrecision(2)) * MIB);
  return `${name}: writes only below ${prefix} and will make about ${requests} requests, moving about ${bytes}.`;
}
