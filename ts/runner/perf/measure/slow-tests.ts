import type { Group } from './plan-groups.js';
import type { Round } from './run-round.js';

/** A test that takes this long is worth trying to do without. */
const SLOW_TEST_MS = 50;
/** How far a benchmark's best time may move for it to count as the same without those tests. */
const SAME_WITHIN = 1.25;
/** A slow spell of the machine can spoil a trial. */
const MAX_TRIALS = 3;

/**
 * Finds out whether a group's benchmarks need the slow tests that come before them. Rounds with and without those tests
 * alternate, and the tests stay out once nothing fails without them and every benchmark is as fast as it was with them.
 */
export class SlowTests {
  private readonly ids = new Set<string>();
  private stage: 'full' | 'trial' | 'needed' | 'needless' = 'full';
  private trials = 0;
  /** The best time of each benchmark on each side. */
  private readonly best = { full: new Map<string, number>(), trial: new Map<string, number>() };

  constructor(private readonly group: Group) {
    for (const { tests } of group.members) {
      for (const [id, { outcome }] of tests) {
        if (id === group.ids.at(-1)) break;
        if (outcome.durationMs >= SLOW_TEST_MS && !group.ids.includes(id)) this.ids.add(id);
      }
    }
  }

  /** The tests to leave out of the next round. */
  get leftOut(): ReadonlySet<string> {
    return this.stage === 'trial' || this.stage === 'needless' ? this.ids : new Set();
  }

  /** Learns from a round, and says whether its results count. Those of a failed trial do not. */
  admits({ measured, failed, upset }: Round): boolean {
    const { stage } = this;
    if (this.ids.size === 0 || stage === 'needed' || stage === 'needless') return true;
    for (const [id, measurements] of measured) {
      for (const [side, { samples }] of measurements.entries()) {
        const key = `${side} ${id}`;
        this.best[stage].set(key, Math.min(this.best[stage].get(key) ?? Number.POSITIVE_INFINITY, ...samples));
      }
    }
    if (stage === 'full') {
      if (failed.size === 0) this.stage = 'trial';
      return true;
    }
    const isBroken = failed.size > 0 || upset.length > 0;
    const isSame = ([key, time]: [string, number]): boolean =>
      Math.abs(Math.log(time / (this.best.full.get(key) ?? 0))) < Math.log(SAME_WITHIN);
    if (!isBroken && [...this.best.trial].every(isSame)) this.stage = 'needless';
    else if (!isBroken && ++this.trials < MAX_TRIALS) this.stage = 'full';
    else this.giveUp();
    return this.stage === 'needless';
  }

  private giveUp(): void {
    this.stage = 'needed';
    const { side, file } = this.group.members[this.group.members.length - 1];
    side.advise(
      `The slow tests in ${file.path} ran again in every process, because its benchmarks may depend on them. Measuring is quicker with the benchmarks in a file of their own.`,
    );
  }
}
