import { StorageError } from '../../../ts/storage/index.js';
import { NotApplicable } from '../case.js';
import { Difference } from '../checks.js';
import type { Sandbox } from '../sandbox.js';
import { type Budget, type Mismatch, type Move, play } from './play.js';
import { printTest } from './print-test.js';
import { type Recipe, randomSteps } from './random-steps.js';
import { shrink } from './shrink.js';
import type { Step } from './step.js';

/** What one failure may spend on shrinking. When that is used up, the shortest steps so far are shown. */
export const SHRINKING_CALLS = 500;

interface Failure {
  folder: string;
  steps: Step[];
  moves: Move[];
  mismatch: Mismatch;
}

/** Plays a recipe's runs on the store and on the model. The first difference is shrunk, and thrown with its test. */
export async function checkAgainstModel(store: Sandbox, id: string, recipe: Recipe, seed: number): Promise<void> {
  let folders = 0;
  let writes = 0;
  // Each try has a new folder: emptying the last one would rely on the deletes that are under test.
  const attempt = async (steps: Step[], budget?: Budget): Promise<Failure | undefined> => {
    const folder = `${++folders}/`;
    const { moves, mismatch, writes: taken } = await play(store, folder, steps, budget);
    writes += taken;
    return mismatch && { folder, steps: moves.map(({ step }) => step), moves, mismatch };
  };

  for (const steps of await randomSteps(recipe, store.capabilities, seed)) {
    const first = await attempt(steps);
    if (!first) continue;
    let smallest = first;
    const budget = { calls: isOutage(first) ? 0 : SHRINKING_CALLS };
    await shrink(first.steps, async (candidate) => {
      const failure = await attempt(candidate, budget);
      if (!failure) return undefined;
      if (isOutage(failure)) {
        budget.calls = 0;
        return undefined;
      }
      smallest = failure;
      return failure.steps;
    });
    throw report(smallest, id, seed, store.prefix);
  }
  if (writes === 0) throw new NotApplicable('refuses every key with InvalidKey');
}

/** Fewer steps would say nothing more about a service that is down, and each would wait for its retries. */
function isOutage({ mismatch: { cause } }: Failure): boolean {
  return cause instanceof StorageError && cause.code === 'Unavailable';
}

function report({ folder, moves, mismatch }: Failure, id: string, seed: number, prefix: string): Difference {
  const { step, args } = moves[moves.length - 1];
  const { member, expected, actual, cause } = mismatch;
  const subject = `${member && member !== 'value' ? `the ${member} of ` : ''}${step.call}(${args})`;
  const test = printTest(`${id}, shrunk from seed ${seed}`, moves, mismatch);
  const plain = (text: string): string => text.replaceAll(prefix + folder, '').replaceAll(`'${folder}`, "'");
  const what = `${subject.replaceAll('dir + ', '')} in step ${moves.length} of this test, from seed ${seed}:\n\n${test}`;
  return new Difference(what, plain(expected), plain(actual), cause);
}
