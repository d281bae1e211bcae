import { expect, tap } from '../../ts_tapbundle/index.js';
import { createCli } from './harness.js';

tap.test('without a terminal, rm needs --yes, and a piped answer does not count', async () => {
  const cli = await createCli();
  const { id, key } = await cli.push('a.txt', 'a');
  const { code, stderr } = await cli.run(['rm', id], { input: 'y\n' });
  expect([code, await cli.store.exists(key)]).toEqual([2, true]);
  expect(stderr).toInclude('Help: Pass --yes');
  expect(await cli.json('del', id, key, '--yes')).toMatchObject([{ id, key }]);
  expect((await cli.store.list()).objects).toEqual([]);
});

for (const [input, deletes] of [
  ['y\n', true],
  ['YES\r\n', true],
  ['n\n', false],
  ['\n', false],
  ['', false],
]) {
  tap.test(`on a terminal, the answer ${JSON.stringify(input)} ${deletes ? 'deletes' : 'keeps'} the file`, async () => {
    const cli = await createCli();
    await cli.store.put('a', '');
    const { code, stderr } = await cli.run(['rm', 'a'], { input, terminal: true });
    expect(stderr).toStartWith('  a\nDelete this file? [y/N] ');
    expect([code, await cli.store.exists('a')]).toEqual([deletes ? 0 : 1, !deletes]);
  });
}

tap.test('a missing file fails the command, and the others are still deleted', async () => {
  const cli = await createCli();
  await cli.store.put('a', '');
  expect([(await cli.run(['rm', 'gone.txt', 'a', '-y'])).code, await cli.store.exists('a')]).toEqual([1, false]);
});

tap.test('a very short start of an ID deletes nothing', async () => {
  const cli = await createCli();
  const { id, key } = await cli.push('a.txt', 'a');
  expect([(await cli.run(['rm', id.slice(0, 3), '-y'])).code, await cli.store.exists(key)]).toEqual([1, true]);
  expect([(await cli.run(['rm', id.slice(0, 4), '-y'])).code, await cli.store.exists(key)]).toEqual([0, false]);
});

export default tap.start();
