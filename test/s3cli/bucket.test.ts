import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { onLocal, onS3, PLACES } from './places.js';

for (const [place, open] of PLACES) {
  tap.test(`${place}: a bucket is created, used, emptied only when confirmed, and removed`, async () => {
    const cli = await open();
    await cli.store.put('mine', '');
    const names = async () =>
      (await cli.json('bucket', 'list')).map(({ name, current }) => name + (current ? '*' : '')).sort();
    await cli.json('bucket', 'create', 'zz-one', 's3://zz-two/');
    expect(await names()).toEqual([`${cli.bucket}*`, 'zz-one', 'zz-two']);
    for (const bucket of ['zz-one', 'zz-two']) await cli.push('a.txt', 'a', '--bucket', bucket);

    expect((await cli.fail('bucket', 'remove', 'zz-one', '-y')).code).toEqual('BucketNotEmpty');
    for (const args of [
      ['bucket', 'remove', 'zz-one', '--force'],
      ['bucket', 'empty', 'zz-one'],
    ]) {
      expect((await cli.fail(...args)).code).toEqual('ConfirmationRequired');
      expect((await cli.run(args, { terminal: true, input: 'n\n' })).stderr).toMatch(/everything in.*Cancelled/s);
    }
    expect(await cli.keys('--bucket', 'zz-one')).toHaveLength(1);

    expect((await cli.run(['bucket', 'empty', 'zz-one'], { terminal: true, input: 'y\n' })).code).toEqual(0);
    await cli.json('bucket', 'rm', 'zz-one', '-y');
    await cli.json('bucket', 'remove', 'zz-two', '--force', '-y');
    expect([await names(), await cli.keys()]).toEqual([[`${cli.bucket}*`], ['mine']]);
    expect((await cli.fail('bucket', 'remove', 'zz-two', '-y')).code).toEqual('NoSuchBucket');
    for (const name of ['..', 'a/b', '']) expect((await cli.fail('bucket', 'empty', name, '-y')).exit).toEqual(2);
  });

  tap.test(`${place}: records of files that another tool deleted do not keep a bucket from being removed`, async () => {
    const cli = await open();
    await cli.store.delete((await cli.push('a.txt', 'a')).key);
    await cli.json('bucket', 'remove', cli.bucket, '-y');
    expect(await cli.json('bucket', 'ls')).toEqual([]);
  });
}

tap.test('buckets are managed with none set, and one of many pages is emptied in batches', async () => {
  const cli = await onS3({ S3CLI_BUCKET: '' });
  await cli.s3.seed(Object.fromEntries(Array.from({ length: 1100 }, (_, at) => [`k${at}`, ''])));
  expect(await cli.json('bucket', 'list')).toMatchObject([{ name: cli.bucket, current: false }]);
  expect(await cli.json('bucket', 'empty', cli.bucket, '-y')).toEqual([{ name: cli.bucket, deleted: 1100 }]);
  expect(cli.s3.requests.count('DeleteObjects')).toEqual(2);
});

tap.test('the question says so when a bucket holds more than the prefix in use', async () => {
  const cli = await onS3({ S3CLI_PREFIX: 'mine' });
  await cli.store.put('theirs', '');
  for (const args of [['empty'], ['remove', '--force']]) {
    const { stderr } = await cli.run(['bucket', ...args, cli.bucket], { terminal: true, input: 'n\n' });
    expect(stderr).toInclude('outside the prefix mine');
  }
});

tap.test("the bucket that is named is the one emptied, whichever a plugin's options hold", async () => {
  const cli = await onLocal();
  await cli.store.put('kept', '');
  await cli.json('bucket', 'create', 'other');
  const profile = '[default]\nprovider = "mine"\npath = "storage"\noptions = { bucket = "files" }\n';
  await cli.configure(`${profile}[settings]\nplugins = ["./mine.mjs"]\n`);
  const providers = "{ mine: ({ path, bucket }) => ({ provider: 'fs', root: path, bucket }) }";
  const source = `export default { apiVersion: 1, name: 'mine', providers: ${providers} };`;
  await writeFile(join(cli.home, '.s3cli', 'mine.mjs'), source);
  const { code } = await cli.run(['bucket', 'empty', 'other', '-y'], { env: {} });
  expect([code, await cli.store.exists('kept')]).toEqual([0, true]);
});

export default tap.start();
