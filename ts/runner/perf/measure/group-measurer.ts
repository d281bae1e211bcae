import { midmean } from '../compare/index.js';
import type { Measurement } from '../record/run-record.js';
import type { CoreSharing } from './core-sharing.js';
import { isInDoubt, steadierPart } from './is-in-doubt.js';
import type { MeasureOptions } from './measured.js';
import { ROUNDS, SLOW_CALL_MS } from './pace.js';
import type { Group } from './plan-groups.js';
import { runRound } from './run-round.js';
import { SlowTests } from './slow-tests.js';

/** Measures a group one round at a time, and knows when it has enough. */
export class GroupMeasurer {
  /** For each benchmark that has not failed: its rounds, each with a measurement for every member. */
  private readonly taken: Map<string, Measurement[][]>;
  private readonly slowTests: SlowTests;
  private readonly parallel = new Set<string>();
  private readonly doubted = new Set<string>();
  private readonly firstLeader = Math.round(Math.random());
  private number = 0;

  constructor(
    readonly group: Group,
    private readonly options: MeasureOptions,
    private readonly cores: CoreSharing,
  ) {
    this.taken = new Map(group.ids.map((id) => [id, []]));
    this.slowTests = new SlowTests(group);
  }

  get isDone(): boolean {
    return this.pending().length === 0;
  }

  async measureOnce(): Promise<void> {
    const ids = this.pending();
    const { leftOut } = this.slowTests;
    const { number, cores, parallel, doubted } = this;
    const backwards = number % 2 === this.firstLeader;
    const round = await runRound({ ...this.group, ids }, { number, leftOut, backwards, cores, parallel, doubted });
    if (!this.slowTests.admits(round)) return;
    this.number++;

    for (const [id, measurements] of round.measured) this.add(id, measurements);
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
        const kept = this.doubted.has(id) ? steadierPart(rounds, countsFor(rounds)[0]) : rounds;
        const measurements = kept.map((round) => round[index]);
        if (key) side.measured.benchmarks.push({ path: file.path, runtime: file.runtime, ...key, measurements });
      }
    }
  }

  private pending(): string[] {
    return [...this.taken].filter(([id, rounds]) => rounds.length < this.roundsFor(id, rounds)).map(([id]) => id);
  }

  private add(id: string, measurements: Measurement[]): void {
    const { threshold = 0.1, rounds: fixed } = this.options;
    const rounds = this.taken.get(id) ?? [];
    rounds.push(measurements);
    const isFirstLookOver = fixed === undefined && rounds.length === countsFor(rounds)[0];
    if (isFirstLookOver && measurements.length > 1 && isInDoubt(rounds, threshold)) this.doubted.add(id);
  }

  private roundsFor(id: string, rounds: Measurement[][]): number {
    return this.options.rounds ?? countsFor(rounds)[this.doubted.has(id) ? 1 : 0];
  }
}

function countsFor(rounds: Measurement[][]): [usual: number, inDoubt: number] {
  const isSlow = rounds[0]?.some(({ samples }) => midmean(samples) >= SLOW_CALL_MS);
  return isSlow ? [ROUNDS.slow, ROUNDS.slowInDoubt] : [ROUNDS.usual, ROUNDS.inDoubt];
}
