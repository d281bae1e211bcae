import { randomBytes } from 'node:crypto';
import { median } from '../report.mjs';

const BODY = randomBytes(4096);
const WARM_UP_ROUNDS = 3;
const LISTINGS = 4;

function check(what, actual, expected) {
  if (actual !== expected) throw new Error(`The ${what} is ${actual} and should be ${expected}.`);
}

/** A round leaves the store empty. Each answer is checked, so that a wrong one is not timed as a fast one. */
const OPERATIONS = {
  put: (side, key) => side.put(key, BODY),
  overwrite: (side, key) => side.put(key, BODY),
  get: async (side, key) => check('length read', (await side.get(key)).length, BODY.length),
  head: async (side, key) => check('size', await side.size(key), BODY.length),
  list: async (side, _key, count) => check('size of all listed', await side.sizeOfAll('bench/'), count * BODY.length),
  delete: (side, key) => side.delete(key),
};

/**
 * Makes one call at a time. The sides take turns at each operation, and go first in turn. Gives, by operation and side,
 * the median over the rounds of the microseconds per call; `all` is a whole round.
 */
export async function compare(sides, { keys: count, rounds }) {
  const keys = Array.from({ length: count }, (_, index) => `bench/object-${index}`);
  const names = Object.keys(sides);
  const samples = [];
  for (let round = -WARM_UP_ROUNDS; round < Number(process.env.ROUNDS ?? rounds); round++) {
    const sample = {};
    const all = Object.fromEntries(names.map((name) => [name, 0]));
    for (const [operation, call] of Object.entries(OPERATIONS)) {
      const used = operation === 'list' ? keys.slice(0, LISTINGS) : keys;
      sample[operation] = {};
      for (const name of round % 2 === 0 ? names : names.toReversed()) {
        const began = performance.now();
        for (const key of used) await call(sides[name], key, count);
        const spent = (performance.now() - began) * 1000;
        sample[operation][name] = spent / used.length;
        all[name] += spent;
      }
    }
    if (round >= 0) samples.push({ ...sample, all });
  }
  for (const side of Object.values(sides)) {
    check('size of what is left', await side.sizeOfAll('bench/'), 0);
    await side.close();
  }
  const times = {};
  for (const operation of Object.keys(samples[0])) {
    times[operation] = Object.fromEntries(
      names.map((name) => [name, median(samples.map((each) => each[operation][name]))]),
    );
    const label = operation === 'list' ? `list of ${count}` : operation;
    console.log(`  ${label}: ${names.map((name) => `${name} ${times[operation][name].toFixed(1)} µs`).join(', ')}`);
  }
  return times;
}
