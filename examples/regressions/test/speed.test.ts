// Benchmarks are measured in many fresh processes, so they are quickest in a file of their own.
import { tap } from 'tstest-kit/tapbundle';
import { buildIndex, search } from '../src/word-index.js';

const lines = Array.from({ length: 2000 }, (_, number) => `a${number % 7} b${number % 11} c${number % 13}`);

tap.bench('index 2,000 lines', () => buildIndex(lines));

// The set-up is not timed. Returning the result keeps the engine from dropping the call.
tap.bench('search for two words', (index) => search(index, 'a1', 'b2'), { setup: () => buildIndex(lines) });

export default tap.start();
