import type { Verdict } from './comparison.js';
import type { Estimate } from './estimate.js';

/**
 * Slower and faster need two things: the interval excludes no change, and the estimate reaches the threshold. Asking the
 * whole interval to clear the threshold would miss a real change of twice its size on a noisy machine.
 */
export function judge({ logRatio, margin }: Estimate, threshold: number): Verdict {
  const [low, change, high] = [logRatio - margin, logRatio, logRatio + margin].map(Math.expm1);
  if (low > 0 && change >= threshold) return 'slower';
  if (high < 0 && change <= -threshold) return 'faster';
  return low >= -threshold && high <= threshold ? 'unchanged' : 'inconclusive';
}
