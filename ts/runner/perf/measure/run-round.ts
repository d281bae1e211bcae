import type { PaceReady, TestKey } from '../../../../ts_tapbundle_protocol/index.js';
import type { Failure } from '../../events.js';
import type { Measurement } from '../record/run-record.js';
import type { CoreSharing } from './core-sharing.js';
import { keyedTests } from './keyed-tests.js';
import { paceOf } from './pace.js';
import type { PacedProcess, ProcessEnd } from './paced-process.js';
import type { Group, Member } from './plan-groups.js';
import { sampleOnOneCore } from './sample-on-one-core.js';
import { Dropout, takeSamples } from './take-samples.js';

/** A benchmark that is in neither map was not reached, because another one ended a process. */
export interface Round {
  /** One measurement for each member, in their order. */
  measured: Map<string, Measurement[]>;
  failed: Map<string, { member: Member; failure: Failure }>;
  /** Other tests that had passed in the proving run and failed in this one. */
  upset: { member: Member; name: string }[];
}

export interface RoundPlan {
  /** How many rounds came before. */
  number: number;
  /** Tests that are not to run ahead of the benchmarks. */
  leftOut: ReadonlySet<string>;
  /** Whether the last member goes first in everything. */
  backwards: boolean;
  cores: CoreSharing;
  /** The benchmarks that the usual number of rounds has left in doubt. */
  doubted: ReadonlySet<string>;
  /** The benchmarks known to start threads or processes. A round adds those that it finds. */
  parallel: Set<string>;
}

const REFERENCES_ALONE = 3;
const PAIRS_PER_REFERENCE = 4;

const NOT_PACED =
  'The benchmark ran without waiting for the runner. The file imports a copy of tstest-kit that cannot measure in turns; ' +
  'install the same version as the one that runs it.';
const NOT_REPEATED =
  'The benchmark passed once but did not run to its end in a later process. It must be registered under the same name, and run, every time.';
const PORT_ADVICE = ' Both versions of the file run at the same time, so listen on port 0 rather than on a fixed one.';

/** The benchmarks, and all that ran before the last of them and may have left state for it. */
function testsToRun({ tests }: Member, ids: string[], leftOut: ReadonlySet<string>): TestKey[] {
  const all = [...tests];
  const last = all.findIndex(([id]) => id === ids.at(-1));
  return all
    .slice(0, last + 1)
    .filter(([id, { outcome }]) => !outcome.filtered && !leftOut.has(id))
    .map(([, { key }]) => key);
}

function explain(id: string, { tests, failures }: ProcessEnd): Failure {
  const outcome = keyedTests(tests).get(id)?.outcome;
  if (outcome?.status === 'passed' && outcome.measurement) return { message: NOT_PACED };
  const own = outcome?.failures[0];
  // A crash is the file's failure, and all that the test can say is that it did not finish.
  const failure = (own?.stack ? own : (failures[0] ?? own)) ?? { message: NOT_REPEATED };
  return failure.message.includes('EADDRINUSE') ? { ...failure, message: failure.message + PORT_ADVICE } : failure;
}

/** Resolves to each benchmark's measurements, or to the process that failed it. */
async function measureEach(
  processes: PacedProcess[],
  { members, ids }: Group,
  { cores, parallel, number, doubted }: RoundPlan,
): Promise<Map<string, Measurement[] | PacedProcess>> {
  const results = new Map<string, Measurement[] | PacedProcess>();
  for (const [index, id] of ids.entries()) {
    try {
      const ready: PaceReady[] = [];
      for (const process of processes) {
        const report = await process.reach(id, ids.slice(index + 1));
        if (!report) throw new Dropout(process);
        ready.push(report);
      }
      // A pair needs no reference, but its record may later be compared with another run's.
      const references =
        processes.length === 1 ? REFERENCES_ALONE : Number(id === ids.at(-1) && number % PAIRS_PER_REFERENCE === 0);
      const pace = paceOf(members[0].file.runtime, ready, doubted.has(id));
      const sample = (): Promise<Measurement[]> => takeSamples(processes, pace, references);
      const sharesCore = processes.length > 1 && !parallel.has(id);
      const onOneCore = sharesCore ? await sampleOnOneCore(processes, cores, sample) : undefined;
      if (sharesCore && !onOneCore) parallel.add(id);
      results.set(id, onOneCore ?? (await sample()));
    } catch (error) {
      if (!(error instanceof Dropout)) throw error;
      results.set(id, error.process);
      if (error.process.hasEnded) break;
    }
  }
  return results;
}

/**
 * Measures a group in one fresh process for each member. The processes start up together, but the user's code runs in
 * one at a time, hooks and ordinary tests included.
 */
export async function runRound(group: Group, plan: RoundPlan): Promise<Round> {
  const { leftOut, backwards } = plan;
  const members = backwards ? group.members.toReversed() : group.members;
  const processes: PacedProcess[] = [];
  try {
    for (const member of members)
      processes.push(await member.side.prepare(member.file, testsToRun(member, group.ids, leftOut)));
    const results = await measureEach(processes, group, plan);
    const ends: ProcessEnd[] = [];
    for (const process of processes) ends.push(await process.finish());

    const round: Round = { measured: new Map(), failed: new Map(), upset: [] };
    for (const [id, result] of results) {
      if (Array.isArray(result)) round.measured.set(id, backwards ? result.toReversed() : result);
      else {
        const index = processes.indexOf(result);
        round.failed.set(id, { member: members[index], failure: explain(id, ends[index]) });
      }
    }
    for (const [index, member] of members.entries()) {
      for (const [id, { outcome }] of keyedTests(ends[index].tests)) {
        if (outcome.status !== 'failed' || member.tests.get(id)?.outcome.status !== 'passed') continue;
        // Its samples were taken, but a hook or a cleanup then found fault.
        if (round.measured.delete(id)) round.failed.set(id, { member, failure: explain(id, ends[index]) });
        else if (!group.ids.includes(id) && outcome.failures[0]?.stack)
          round.upset.push({ member, name: outcome.name });
      }
    }
    return round;
  } finally {
    await Promise.all(processes.map((process) => process.kill()));
    for (const { side } of members) await side.settle();
  }
}
