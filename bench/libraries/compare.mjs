import { isDeepStrictEqual } from 'node:util';
import { median } from '../report.mjs';
import { quietly, SIDES } from './sides.mjs';

const WARM_UP_ROUNDS = 2;
const ONLY = new RegExp(process.env.ONLY ?? '');

/**
 * Times each operation on both sides, one call at a time, and prints a line for it. The sides go first in turn, and the
 * ratio is the median of the rounds' ratios. An operation has:
 * - `run(context, subject)`, which is timed. Every call must give `gives`, if that is stated.
 * - `leaves(context, index)`, which must be true afterwards of the last call, if it is stated.
 * - `subject(context, index)`, untimed; by default the index. `calls` is how many there are in a round.
 * - `guarantee`, which names what we promise beyond the published package, where that costs time or requests.
 * `setUp(side, operation, calls)` makes a round's starting state and gives the context.
 */
export async function compare(operations, { setUp, countRequests, calls: usualCalls, rounds }) {
  async function runRound(side, operation) {
    const { run, gives, leaves, subject = (_, index) => index, calls = usualCalls } = operation;
    const context = await setUp(side, operation, calls);
    const [subjects, results] = [[], []];
    for (let index = 0; index < calls; index++) subjects.push(await subject(context, index));
    const requestsBefore = await countRequests?.();
    const began = performance.now();
    for (const each of subjects) results.push(await run(context, each));
    const micros = ((performance.now() - began) * 1000) / calls;
    const requests = ((await countRequests?.()) - requestsBefore) / calls;
    const wrong = gives === undefined ? -1 : results.findIndex((result) => !isDeepStrictEqual(result, gives));
    if (wrong >= 0) throw new Error(`it gave ${results[wrong]} instead of ${gives}`);
    if (leaves && !(await leaves(context, calls - 1))) throw new Error('it did not leave what it should');
    return { micros, requests };
  }

  printLine('', ['ours µs', 'publ. µs', 'ratio', ...(countRequests ? ['requests'] : [])], '');
  const tally = { met: 0, 'level within noise': 0, 'dearer for a guarantee': 0, MISSED: 0, FAILED: 0 };
  for (const [name, operation] of Object.entries(operations).filter(([each]) => ONLY.test(each))) {
    const samples = [];
    let side;
    try {
      for (let round = -WARM_UP_ROUNDS; round < Number(process.env.ROUNDS ?? rounds); round++) {
        const sample = {};
        for (side of round % 2 === 0 ? SIDES : SIDES.toReversed()) {
          sample[side] = await quietly(() => runRound(side, operation));
        }
        if (round >= 0) samples.push(sample);
      }
      tally[report(name, operation, samples)]++;
    } catch (error) {
      printLine(name, [], `FAILED (${side}): ${error.message}`);
      tally.FAILED++;
      process.exitCode = 1;
    }
  }
  const counts = Object.entries(tally).filter(([, count]) => count > 0);
  const summary = counts.map(([verdict, count]) => `${count} ${verdict}`).join(', ');
  console.log(`  No slower${countRequests ? ' and no more requests' : ''}: ${summary}`);
}

function report(name, { guarantee }, samples) {
  const of = (field) => SIDES.map((side) => median(samples.map((sample) => sample[side][field])));
  const ratio = median(samples.map(({ ours, published }) => ours.micros / published.micros));
  const requests = of('requests').filter(Number.isFinite);
  // Two sides that do the same work each win some rounds. Slower means losing more than three quarters of them.
  const lost = samples.filter(({ ours, published }) => ours.micros > published.micros).length;
  const isDearer = lost > 0.75 * samples.length || requests[0] > requests[1];
  let verdict = ratio > 1 ? 'level within noise' : 'met';
  if (isDearer) verdict = guarantee ? 'dearer for a guarantee' : 'MISSED';
  const cells = [...of('micros').map((micros) => micros.toFixed(micros < 100 ? 1 : 0)), ratio.toFixed(2)];
  if (requests.length > 0) cells.push(requests.map((count) => Number(count.toFixed(1))).join(' : '));
  printLine(name, cells, isDearer && guarantee ? `dearer: ${guarantee}` : verdict);
  return verdict;
}

function printLine(name, cells, remark) {
  console.log(`  ${name.padEnd(34)}${cells.map((cell) => cell.padStart(10)).join('')}  ${remark}`.trimEnd());
}
