import { fixtures, type S3ServerFixture } from 'tstest-kit/tapbundle_node';
import { test as base, expect } from 'vitest';

// Each test that names `s3` gets a server of its own.
const test = base.extend<{ s3: S3ServerFixture }>({
  // biome-ignore lint/correctness/noEmptyPattern: vitest reads a fixture's needs from this pattern.
  s3: async ({}, use) => {
    const s3 = await fixtures.s3Server({ objects: { 'january.txt': 'cold' } });
    await use(s3);
    await s3.stop();
  },
});

test('an upload survives a throttled request', async ({ s3 }) => {
  s3.faults.add({ operation: 'PutObject', times: 1, error: 'SlowDown' });
  await s3.store.put('july.txt', 'warm'); // s3.client is an AWS SDK client
  expect(s3.requests.count('PutObject')).toBe(2);
});

test('every test starts from the same objects', async ({ s3 }) => {
  const { objects } = await s3.store.list();
  expect(objects.map(({ key }) => key)).toEqual(['january.txt']);
});
