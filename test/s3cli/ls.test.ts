import fc from 'fast-check';
import { FirstInOrder } from '../../ts/s3cli/first-in-order.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { createCli } from './harness.js';

async function stocked() {
  const cli = await createCli();
  await cli.push('b.mp4', '12345');
  await cli.push('a [1].txt', '1');
  await cli.push('q1.pdf', '123', '--key', 'docs/q1.pdf');
  await cli.store.put('docs/old/clip.mp4', '1234');
  return { ...cli, names: async (...args) => (await cli.json('ls', ...args)).map(({ name }) => name) };
}

tap.test('pushed files and foreign objects are listed, and the lookup is not', async () => {
  const cli = await stocked();
  const { stdout } = await cli.run(['list', '--sort', 'name', '--order', 'asc']);
  expect(stdout.replace(/^\w{12}/gm, '<id.......>.').replace(/\d{4}-.{11}/g, '<time>')).toEqual(
    [
      'ID            SIZE  MODIFIED          NAME',
      '<id.......>.   1 B  <time>  a [1].txt',
      '<id.......>.   5 B  <time>  b.mp4',
      '-              4 B  <time>  docs/old/clip.mp4',
      '<id.......>.   3 B  <time>  docs/q1.pdf\n',
    ].join('\n'),
  );
});

for (const [pattern, names] of [
  ['*.mp4', ['b.mp4', 'clip.mp4']],
  ['b*.mp4', ['b.mp4']],
  ['a [1].txt', ['a [1].txt']],
  ['docs/*', ['q1.pdf']],
  ['docs/', ['clip.mp4', 'q1.pdf']],
  ['{docs,uploads}/**/*.mp4', ['b.mp4', 'clip.mp4']],
  ['.s3cli/', []],
]) {
  tap.test(`the pattern ${pattern} finds ${names.join(' and ') || 'nothing'}`, async () => {
    expect(await (await stocked()).names(pattern, '--sort', 'size')).toEqual(names);
  });
}

tap.test('the newest file comes first by default', async (tools) => {
  const cli = await createCli();
  for (const key of ['b', 'c', 'a']) {
    await cli.store.put(key, '');
    await tools.delayFor(2);
  }
  expect((await cli.json('ls')).map(({ key }) => key)).toEqual(['a', 'c', 'b']);
});

tap.test('sorting covers every page of the store, and a cut listing says so on stderr', async () => {
  const cli = await createCli();
  for (let index = 0; index < 2100; index++) await cli.store.put(`k${index}`, 'x'.repeat((index * 11) % 2100));
  const page = await cli.json('ls', '--sort', 'size', '--limit', '3', '--offset', '2');
  expect(page.map(({ size }) => size)).toEqual([2097, 2096, 2095]);
  expect((await cli.run(['ls'])).stderr).toEqual('Showing 1 to 100 of 2100. For more: --offset 100\n');
});

tap.test('the bounded selection equals a full sort', async () => {
  const property = fc.property(
    fc.array(fc.integer(), { maxLength: 60 }),
    fc.integer({ min: 1, max: 9 }),
    (all, count) => {
      const first = new FirstInOrder(count, (a, b) => a - b);
      for (const item of all) first.add(item);
      expect(first.items()).toEqual(all.toSorted((a, b) => a - b).slice(0, count));
    },
  );
  fc.assert(property, { seed: 1 });
});

tap.test('escape codes in a key never reach the terminal, and JSON keeps the key exact', async () => {
  const cli = await createCli();
  const key = 'a\x1b[2J\x9b\n\u202eb';
  await cli.store.put(key, '');
  for (const args of [['ls'], ['ls', '-l'], ['ls', '--json'], ['cat', `${key}2`], ['pull', key]]) {
    const { stdout, stderr } = await cli.run(args);
    expect((stdout + stderr).replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u202e]/u);
  }
  expect((await cli.run(['ls'])).stdout).toInclude('a\\x1b[2J\\x9b\\n\\u202eb');
  expect((await cli.json('ls'))[0].key).toEqual(key);
});

export default tap.start();
