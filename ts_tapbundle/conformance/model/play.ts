import { isDeepStrictEqual } from 'node:util';
import {
  type DeleteManyResult,
  type ListOptions,
  StorageError,
  type StorageErrorCode,
  type StoredObject,
} from '../../../ts/storage/index.js';
import { NotApplicable } from '../case.js';
import { Difference, hasCode, show } from '../checks.js';
import type { Sandbox } from '../sandbox.js';
import { PlainModel } from './plain-model.js';
import { type Prediction, predict, type Situation } from './predict.js';
import { definedEntries, evaluate, sourceOf } from './source-text.js';
import { type Call, keysOf, type Step } from './step.js';

/** A step that was taken. */
export interface Move {
  step: Step;
  /** The arguments, as source. */
  args: string;
  /** What a printed test calls the result. */
  variable: string;
  /** What the step must fail with. */
  errors?: string[];
  /** What the provider refused its key with. */
  refusal?: string;
}

export interface Mismatch {
  /** The member of the last move's result that differs. Absent if it is the success or failure itself. */
  member?: string;
  /** With the expressions that a printed test needs. */
  wanted?: unknown;
  expected: string;
  actual: string;
  cause?: unknown;
}

export interface Outcome {
  /** Up to the first mismatch. */
  moves: Move[];
  mismatch?: Mismatch;
  /** The writes that the provider took. */
  writes: number;
}

/** The calls that may still be made. Each page of a listing is one. */
export interface Budget {
  calls: number;
}

type Members = Record<string, unknown>;

/** A run has a handful of keys, so more pages than this are a listing that does not end. */
export const MAX_PAGES = 20;

/** In a batch's report, a plugin's own error for a key that it will not take has no better code than Unknown. */
const REFUSALS: StorageErrorCode[] = ['InvalidKey', 'Unknown'];
const WRITES: Call[] = ['put', 'copy', 'move'];

/**
 * Takes the steps below an empty folder until store and model differ. A first run adds steps after each refused write,
 * which see that it changed nothing. A run with a budget takes only its steps, and stops when that is used up.
 */
export async function play(store: Sandbox, folder: string, steps: Step[], given?: Budget): Promise<Outcome> {
  const budget = given ?? { calls: Infinity };
  const queue = [...steps];
  let hasRefused = false;
  const situation: Situation = { model: new PlainModel(), can: store.capabilities, folder, puts: 0 };
  const outcome: Outcome = { moves: [], writes: 0 };
  for (let step = queue.shift(); step && budget.calls > 0; step = queue.shift()) {
    const prediction = predict(step, situation);
    const { call } = step;
    const args = prediction.args.filter((each) => sourceOf(each) !== '{}');
    const variable = `step${outcome.moves.length + 1}`;
    const move: Move = { step, args: args.map(sourceOf).join(', '), variable, errors: prediction.errors };
    outcome.moves.push(move);
    if (call === 'put') situation.puts++;
    const isHeld = (key: string): boolean => situation.model.objects.has(key.slice(folder.length));
    let result: Members;
    try {
      result = await perform(store, call, evaluate(args) as unknown[], budget, isHeld);
    } catch (error) {
      if (error instanceof NotApplicable) throw error;
      if (prediction.errors?.some((code) => hasCode(error, code))) {
        if (!prediction.errors.includes(codeOf(error))) move.errors = [codeOf(error)];
        continue;
      }
      // A plugin's error stands for any code, so it counts only where a refusal is plausible.
      const mayRefuse = codeOf(error) === 'InvalidKey' || WRITES.includes(call) || hasRefused;
      // A provider cannot refuse a key that it holds.
      if (!mayRefuse || !hasCode(error, 'InvalidKey') || keysOf(step).every((key) => isHeld(folder + key))) {
        return { ...outcome, mismatch: mismatchOf(error, prediction) };
      }
      hasRefused = true;
      move.refusal = codeOf(error);
      const reads = [...situation.model.objects.keys()].map((key): Step => ({ call: 'get', key }));
      if (!given && WRITES.includes(call)) queue.unshift(...reads, { call: 'list' });
      continue;
    }
    const mismatch = compare(result, prediction);
    if (mismatch) return { ...outcome, mismatch };
    prediction.apply?.({ etag: String(result.etag), variable });
    if (call === 'put') outcome.writes++;
  }
  return outcome;
}

function codeOf(error: unknown): StorageErrorCode {
  return error instanceof StorageError ? error.code : 'Unknown';
}

function mismatchOf(error: unknown, prediction: Prediction): Mismatch {
  // The sandbox itself objects to a page with a repeated, foreign or unwritten key.
  if (error instanceof Difference) {
    const { expected = '', actual = '' } = error;
    return { member: 'keys', wanted: prediction.members?.keys, expected, actual };
  }
  return { expected: describe(prediction), actual: `the error ${show(error)}`, cause: error };
}

function describe({ errors }: Prediction): string {
  return errors ? `the error ${errors.join(' or ')}` : 'success';
}

function compare(result: Members, prediction: Prediction): Mismatch | undefined {
  if (prediction.errors) return { expected: describe(prediction), actual: 'success' };
  for (const [member, wanted] of Object.entries(prediction.members ?? {})) {
    const expected = evaluate(wanted);
    // A copy, since metadata may be an object without a prototype.
    const actual = member === 'metadata' ? { ...(result.metadata as object) } : result[member];
    if (!isDeepStrictEqual(actual, expected)) return { member, wanted, expected: show(expected), actual: show(actual) };
  }
  return undefined;
}

async function perform(
  store: Sandbox,
  call: Call,
  args: unknown[],
  budget: Budget,
  isHeld: (key: string) => boolean,
): Promise<Members> {
  if (call === 'list') return listAll(store, args[0] as ListOptions, budget);
  budget.calls--;
  const result: unknown = await Reflect.apply(store[call], store, args);
  if (call === 'exists') return { value: result };
  if (call === 'deleteMany') {
    const failed = (result as DeleteManyResult).failed.filter(
      ({ key, error }) => isHeld(key) || !REFUSALS.includes(error.code),
    );
    return { failed: failed.map(({ key }) => key) };
  }
  const members = Object.fromEntries(definedEntries(result ?? {}));
  return call === 'get' ? { ...members, text: await (result as StoredObject).text() } : members;
}

async function listAll(store: Sandbox, options: ListOptions, budget: Budget): Promise<Members> {
  const pages = [];
  let cursor: string | undefined;
  do {
    if (pages.length === MAX_PAGES) throw new Error(`The listing has no end after ${MAX_PAGES} pages.`);
    budget.calls--;
    const page = await store.list({ ...options, cursor });
    pages.push(page);
    cursor = page.cursor;
  } while (cursor);
  const objects = pages.flatMap((page) => page.objects);
  const { limit = Infinity } = options;
  return {
    keys: objects.map(({ key }) => key),
    prefixes: pages.flatMap((page) => page.prefixes),
    sizes: objects.map(({ size }) => size),
    etags: objects.map(({ etag }) => etag),
    overfullPages: pages.filter((page) => page.objects.length + page.prefixes.length > limit).length,
  };
}
