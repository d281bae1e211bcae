import { expect, tap } from 'tstest-kit/tapbundle';
import { fixtures } from 'tstest-kit/tapbundle_node';
import { buildIndex, saveIndex, search } from '../src/word-index.js';

const lines = Array.from({ length: 2000 }, (_, number) => `a${number % 7} b${number % 11} c${number % 13}`);

tap.test('a search finds the lines that hold both words', () => {
  expect(search(buildIndex(['red fox', 'red hen', 'old red fox']), 'red', 'fox')).toEqual([0, 2]);
});

// A count has no noise: one request more than the base fails the gate.
tap.test('saving an index', async (tools) => {
  const s3 = await fixtures.s3Server();
  await saveIndex(s3.store, buildIndex(lines));
  expect(s3.requests.count('PutObject')).toEqual(1);
  tools.metric('requests', s3.requests.count(), 'requests');
});

tap.bench('index 2,000 lines', () => buildIndex(lines), { time: 500 });

// The set-up is not timed. Returning the result keeps the engine from dropping the call.
tap.bench('search for two words', (index) => search(index, 'a1', 'b2'), { time: 500, setup: () => buildIndex(lines) });

export default tap.start();
