import { definedEntries } from './source-text.js';
import type { Step } from './step.js';

const REQUIRED = new Set(['call', 'key', 'keys', 'to']);

/**
 * Drops ever shorter stretches of steps, then each step's options, for as long as the rest still fails.
 * `failingPart` plays steps and gives them up to their mismatch, or undefined if there was none.
 *
 * fast-check's own shrinking takes hundreds of tries, and here each try is paid for in requests.
 */
export async function shrink(
  failing: Step[],
  failingPart: (steps: Step[]) => Promise<Step[] | undefined>,
): Promise<void> {
  let steps = failing;
  const adopt = async (candidate: Step[]): Promise<boolean> => {
    const part = candidate.length > 0 ? await failingPart(candidate) : undefined;
    if (part) steps = part;
    return part !== undefined;
  };
  const dropStretches = async (size: number): Promise<void> => {
    // From the end, since a late step needs early ones more often than the other way round.
    for (let end = steps.length - 1; end > 0; end = Math.min(end - size, steps.length - 1)) {
      await adopt([...steps.slice(0, Math.max(0, end - size)), ...steps.slice(end)]);
    }
  };
  for (let size = steps.length >> 1; size > 1; size = Math.min(size, steps.length) >> 1) await dropStretches(size);
  for (let before: Step[] | undefined; before !== steps; ) {
    before = steps;
    await dropStretches(1);
    for (let index = 0; index < steps.length; index++) {
      for (let isSimpler = true; isSimpler && index < steps.length; ) {
        isSimpler = false;
        for (const step of simplerForms(steps[index])) isSimpler ||= await adopt(steps.with(index, step));
      }
    }
  }
}

function simplerForms(step: Step): Step[] {
  if (step.call === 'deleteMany') {
    return step.keys.length > 1 ? step.keys.map((_, index) => ({ ...step, keys: step.keys.toSpliced(index, 1) })) : [];
  }
  return definedEntries(step).flatMap(([name]) => (REQUIRED.has(name) ? [] : { ...step, [name]: undefined }));
}
