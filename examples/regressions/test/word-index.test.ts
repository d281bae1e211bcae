import { expect, tap } from 'tstest-kit/tapbundle';
import { fixtures } from 'tstest-kit/tapbundle_node';
import { buildIndex, saveIndex, search } from '../src/word-index.js';

tap.test('a search finds the lines that hold both words', () => {
  expect(search(buildIndex(['red fox', 'red hen', 'old red fox']), 'red', 'fox')).toEqual([0, 2]);
});

// A count has no noise: one request more than the base fails the gate.
tap.test('saving an index', async (tools) => {
  const s3 = await fixtures.s3Server();
  await saveIndex(s3.store, buildIndex(['red fox']));
  expect(s3.requests.count('PutObject')).toEqual(1);
  tools.metric('requests', s3.requests.count(), 'requests');
});

export default tap.start();
