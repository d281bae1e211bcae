import assert from 'node:assert/strict';
import { after, beforeEach, test } from 'node:test';
import { fixtures } from 'tstest-kit/tapbundle_node';

// One server for the file, put back to its start before each test.
const s3 = await fixtures.s3Server({ objects: { 'january.txt': 'cold' } });
beforeEach(() => s3.reset());
after(() => s3.stop());

test('an upload survives a throttled request', async () => {
  s3.faults.add({ operation: 'PutObject', times: 1, error: 'SlowDown' });
  await s3.store.put('july.txt', 'warm'); // s3.client is an AWS SDK client
  assert.equal(s3.requests.count('PutObject'), 2);
});

test('every test starts from the same objects', async () => {
  const { objects } = await s3.store.list();
  const keys = objects.map(({ key }) => key);
  assert.deepEqual(keys, ['january.txt']);
});
