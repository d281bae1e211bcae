import type { Measurement } from '../record/run-record.js';
import type { CoreSharing } from './core-sharing.js';
import { isInDoubt, median } from './is-in-doubt.js';
import { ROUNDS, SLOW_CALL_MS } from './pace.js';
import type { Group } from './plan-groups.js';
import { type Round, runRound } from './run-round.js';

/** A test that takes this long is worth trying to do without. */
const SLOW_TEST_MS = 50;
/** How far a benchmark's time may move, from one process to the next, for it to count as the same without those tests. */
const SAME_WITHIN = 1.25;

/** Measures a group one round at a time, and knows when it has enough. */
export class GroupMeasurer {
  /** For each benchmark that has not failed: its rounds, each with a measurement for every member. */
  private readonly taken: Map<string, Measurement[][]>;
  private readonly slowTests = new Set<string>();
  private readonly parallel = new Set<string>();
  private slowTestsAre: 'untried' | 'needed' | 'needless' = 'untried';
  private readonly firstLeader = Math.round(Math.random());
  private number = 0;

  constructor(
    readonly group: Group,
    private readonly threshold: number,
    private readonly cores: CoreSharing,
  ) {
    this.taken = new Map(group.ids.map((id) => [id, []]));
    for (const { tests } of group.members) {
      for (const [id, { outcome }] of tests) {
        if (id === group.ids.at(-1)) break;
        if (outcome.durationMs >= SLOW_TEST_MS && !this.taken.has(id)) this.slowTests.add(id);
      }
    }
  }

  get isDone(): boolean {
    return this.pending().length === 0;
  }

  async measureOnce(): Promise<void> {
    const ids = this.pending();
    const isTrial =
      this.slowTestsAre === 'untried' && this.slowTests.size > 0 && ids.every((id) => this.taken.get(id)?.length);
    const leftOut = isTrial || this.slowTestsAre === 'needless' ? this.slowTests : new Set<string>();
    const { number, cores, parallel } = this;
    const backwards = number % 2 === this.firstLeader;
    const round = await runRound({ ...this.group, ids }, { number, leftOut, backwards, cores, parallel });
    if (isTrial && !this.passesTrial(round)) return;
    this.number++;

    for (const [id, measurements] of round.measured) this.taken.get(id)?.push(measurements);
    for (const [id, { member, failure }] of round.failed) {
      const { side, file, tests } = member;
      const key = tests.get(id)?.key;
      if (key) side.measured.failures.push({ path: file.path, runtime: file.runtime, ...key, failure });
      this.taken.delete(id);
    }
    for (const { member, name } of round.upset) {
      member.side.warn(
        `In ${member.file.path}, "${name}" failed when it ran again ahead of the benchmarks, so they may have missed what it sets up.`,
      );
    }
  }

  /** Hands the measurements to the sides. */
  report(): void {
    for (const [index, { side, file, tests }] of this.group.members.entries()) {
      for (const [id, rounds] of this.taken) {
        const key = tests.get(id)?.key;
        const measurements = rounds.map((round) => round[index]);
        if (key) side.measured.benchmarks.push({ path: file.path, runtime: file.runtime, ...key, measurements });
      }
    }
  }

  private pending(): string[] {
    return [...this.taken].filter(([, rounds]) => rounds.length < this.roundsFor(rounds)).map(([id]) => id);
  }

  private roundsFor(rounds: Measurement[][]): number {
    const isSlow = rounds[0]?.some(({ samples }) => median(samples) >= SLOW_CALL_MS);
    const [first, second] = isSlow ? [ROUNDS.slow, ROUNDS.slowInDoubt] : [ROUNDS.usual, ROUNDS.inDoubt];
    if (rounds.length < first || this.group.members.length === 1) return first;
    return isInDoubt(rounds.slice(0, first), this.threshold) ? second : first;
  }

  /** The slow tests stay out only if, without them, nothing failed and every benchmark took as long as it did with them. */
  private passesTrial({ measured, failed, upset }: Round): boolean {
    const isSame = ([id, measurements]: [string, Measurement[]]): boolean =>
      measurements.every(({ samples }, index) => {
        const ratio = Math.min(...samples) / Math.min(...(this.taken.get(id)?.[0][index].samples ?? []));
        return ratio < SAME_WITHIN && ratio > 1 / SAME_WITHIN;
      });
    const passes = failed.size === 0 && upset.length === 0 && [...measured].every(isSame);
    this.slowTestsAre = passes ? 'needless' : 'needed';
    const { side, file } = this.group.members[this.group.members.length - 1];
    if (!passes) {
      side.warn(
        `The slow tests in ${file.path} ran again in every process, because its benchmarks may depend on them. Measuring is quicker with the benchmarks in a file of their own.`,
      );
    }
    return passes;
  }
}
