import { type Estimate, type Estimates, estimatePaired } from '../compare/index.js';
import type { Measurement } from '../record/run-record.js';

/** One end of a 95% interval: far less than a verdict of "changed" takes. */
const SUSPICIOUS = 0.025;
/** Far more than any verdict takes. */
const CERTAIN = 1e-5;

function estimate(pairs: Measurement[][], tail: number): Estimates {
  const [base, next] = [0, 1].map((side) => pairs.map((pair) => pair[side]));
  return estimatePaired(base, next, tail);
}

/**
 * Whether a benchmark is worth a second, fixed, number of pairs: it may have changed by the threshold, and that is not
 * certain yet. Whatever could narrowly be called changed gets them, so looking early adds next to no false alarms.
 */
export function isInDoubt(pairs: Measurement[][], threshold: number): boolean {
  const limit = Math.log1p(threshold);
  const sure = estimate(pairs, CERTAIN).typical;
  if (Math.abs(sure.logRatio) > Math.max(sure.margin, 1.25 * limit)) return false;

  const { typical, total } = estimate(pairs, SUSPICIOUS);
  const looksChanged = ({ logRatio, margin }: Estimate): boolean => Math.abs(logRatio) > Math.max(margin, limit / 2);
  const mayHideChange = threshold > 0 && typical.logRatio > limit / 3 && typical.logRatio + typical.margin > limit;
  return looksChanged(typical) || looksChanged(total) || mayHideChange;
}

/** All pairs, or only those of the second look where its longer warm-up has at least halved the noise. */
export function steadierPart(pairs: Measurement[][], firstLook: number): Measurement[][] {
  const [first, second] = [pairs.slice(0, firstLook), pairs.slice(firstLook)];
  const [before, after] = [first, second].map((part) => estimate(part, SUSPICIOUS).typical.margin);
  return second.length >= first.length && after < before / 2 ? second : pairs;
}
