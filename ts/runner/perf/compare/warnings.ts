import type { RunRecord } from '../record/run-record.js';
import type { Comparison } from './comparison.js';

interface Facts extends Pick<Comparison, 'base' | 'next' | 'entries' | 'removed'> {
  /** Between the machines. */
  differences: string[];
  /** The logarithm of how much longer the reference workload took. */
  drift: number;
}

/** Smaller drift still widens the intervals, but is too common to mention. */
const NOTABLE_DRIFT = Math.log(1.05);

/** What a reader must know before trusting the entries. */
export function warningsOf({ base, next, entries, removed, differences, drift }: Facts): string[] {
  const warnings: string[] = [];
  if (differences.length > 0) {
    warnings.push(
      `The records come from different machines (${differences.join('; ')}), so only exact metrics can fail the gate. ` +
        'Use --against to compare times.',
    );
  } else if (Math.abs(drift) > NOTABLE_DRIFT) {
    const percent = Math.round(100 * Math.abs(Math.expm1(drift)));
    warnings.push(
      `The machine's speed drifted: a fixed workload took ${percent}% ${drift > 0 ? 'more' : 'less'} time in the new run. ` +
        'The intervals are widened for that; --against avoids it.',
    );
  }
  warnings.push(...failures(base, 'base'), ...failures(next, 'new'));
  const unmeasured = removed.filter(({ kind, note }) => kind !== 'timing' && note).length;
  if (unmeasured > 0) {
    warnings.push(
      `Skipped or failed tests left ${unmeasured} of the base run's benchmarks and exact metrics unchecked.`,
    );
  }
  if (entries.length === 0) warnings.push('The two runs have no test in common, so nothing was compared.');
  return warnings;
}

function failures({ ok, files }: RunRecord, run: string): string[] {
  const failed = files.flatMap(({ tests }) => tests).filter(({ status }) => status === 'failed').length;
  if (failed > 0) return [`${failed} ${failed === 1 ? 'test' : 'tests'} failed in the ${run} run.`];
  return ok ? [] : [`The ${run} run failed or did not finish, so entries may be missing.`];
}
