import fc from 'fast-check';
import { parseIdStart } from '../../ts/s3cli/files/id.js';
import { ObjectStore } from '../../ts/storage/index.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { createProvider } from '../conformance/minimal-provider.js';
import { createCli, plantId } from './harness.js';

tap.test('an ID, a start of one in any case, and a key all name the file', async () => {
  const cli = await createCli();
  const { id, key } = await cli.push('a.txt', 'hello');
  for (const reference of [id, id.slice(0, 2), id.slice(0, 7).toUpperCase(), key]) {
    expect((await cli.run(['cat', reference])).stdout).toEqual('hello');
  }
});

tap.test('any text reads as no ID or as one in the alphabet, and look-alikes read as digits', async () => {
  expect(parseIdStart('OoIiLl')).toEqual('001111');
  const inAlphabet = (text) => /^[0-9a-hjkmnp-tv-z]{1,12}$/.test(parseIdStart(text) ?? '0');
  fc.assert(fc.property(fc.oneof(fc.string({ unit: 'binary' }), fc.stringMatching(/^\w{0,14}$/)), inAlphabet), {
    seed: 1,
  });
});

tap.test('a start that several IDs share is refused, and a key wins over an ID', async () => {
  const cli = await createCli();
  await plantId(cli.store, 'abc000000001', 'one', 'one');
  await plantId(cli.store, 'abc000000002', 'two', 'two');
  const { code, stderr } = await cli.run(['cat', 'abc']);
  expect(code).toEqual(1);
  expect(stderr).toInclude('Matches: abc000000001, abc000000002');
  await cli.store.put('abc', 'by key');
  expect((await cli.run(['cat', 'abc'])).stdout).toEqual('by key');
});

tap.test('requests do not grow with the store: an ID takes five to read, and ls none per file', async () => {
  const provider = createProvider();
  let requests = 0;
  for (const method of ['get', 'head', 'list']) {
    const original = provider[method];
    provider[method] = (...args) => {
      requests++;
      return original(...args);
    };
  }
  const cli = await createCli({ store: new ObjectStore(provider) });
  const { id } = await cli.push('a.txt', 'hello');
  for (let index = 0; index < 1500; index++) await plantId(cli.store, `${index}`.padStart(12, '0'), 'x', 'x');
  for (let index = 0; index < 200; index++) await cli.store.put(`other/${index}`, '');
  requests = 0;
  expect([(await cli.run(['cat', id])).stdout, requests]).toEqual(['hello', 5]);
  requests = 0;
  expect(await cli.json('ls', '--limit', '500')).toHaveLength(201);
  expect(requests).toBeLessThanOrEqual(6);
});

tap.test('concurrent pushes from many machines can all be found', async () => {
  const cli = await createCli();
  const texts = Array.from({ length: 30 }, (_, index) => `text ${index}`);
  const pushes = await Promise.all(texts.map((input) => cli.run(['push', '-', '-o', 'short'], { input })));
  const elsewhere = await createCli({ store: cli.store });
  const ids = pushes.map(({ stdout }) => stdout.trim());
  expect((await elsewhere.run(['cat', ...ids])).stdout).toEqual(texts.join(''));
});

tap.test('pushes to one key agree on one ID, which rm takes away with the object', async () => {
  const cli = await createCli();
  const pushes = await Promise.all(
    ['a', 'b', 'c'].map((input) => cli.run(['push', '-', '-k', 'k', '-o', 'short'], { input })),
  );
  expect(new Set(pushes.map(({ stdout }) => stdout)).size).toEqual(1);
  await cli.json('rm', 'k', '--yes');
  expect((await cli.store.list()).objects).toEqual([]);
});

tap.test('a key that only looks generated does not take over the ID in it', async () => {
  const cli = await createCli();
  const first = await cli.push('a.txt', 'first');
  const lookAlike = await cli.push('b.pdf', 'second', '--key', `uploads/${first.id}.pdf`);
  const replaced = await cli.push('c.txt', 'third', '--key', first.key);
  expect(replaced.id).toEqual(first.id);
  expect((await cli.run(['cat', first.id, lookAlike.id])).stdout).toEqual('thirdsecond');
  expect((await cli.json('ls')).map(({ id }) => id).sort()).toEqual([first.id, lookAlike.id].sort());
});

tap.test('a damaged record is named, and its file is still there by key', async () => {
  const cli = await createCli();
  const { id } = await cli.push('a.txt', 'hello', '--key', 'a');
  await cli.store.put(`.s3cli/v1/ids/${id}`, 'null');
  expect((await cli.run(['cat', id])).stderr).toInclude('The record of this ID cannot be read');
  expect((await cli.run(['cat', 'a'])).stdout).toEqual('hello');
  expect(await cli.json('ls')).toMatchObject([{ id: null, key: 'a' }]);
});

export default tap.start();
