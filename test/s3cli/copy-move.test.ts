import { expect, tap } from '../../ts_tapbundle/index.js';
import { onLocal, onS3, PLACES } from './places.js';

const everything = async ({ store }) => (await store.list()).objects.map(({ key }) => key);

for (const [place, open] of PLACES) {
  tap.test(
    `${place}: a moved file keeps its ID and age through any number of moves, and rm leaves nothing`,
    async () => {
      const cli = await open();
      const { id, key } = await cli.push('a b.txt', 'hello', '-m', '{"by":"me"}');
      const [{ createdAt }] = await cli.json('info', id);
      for (const [destination, to, name] of [
        ['docs/', 'docs/a b.txt', 'a b.txt'],
        ['x/new+1.txt', 'x/new+1.txt', 'new+1.txt'],
        ['/', 'new+1.txt', 'new+1.txt'],
        [key, key, `${id}.txt`],
      ]) {
        expect(await cli.json('mv', id, destination)).toMatchObject([{ id, key: to }]);
        expect(await cli.json('ls')).toMatchObject([{ id, key: to, name }]);
        expect(await cli.json('info', to)).toMatchObject([{ id, createdAt, metadata: { by: 'me' } }]);
      }
      await cli.json('mv', id, 'last');
      await cli.json('rm', 'last', '-y');
      expect(await everything(cli)).toEqual([]);
    },
  );

  tap.test(`${place}: a push to the key that a file was moved from does not take its ID`, async () => {
    const cli = await open();
    const ids = [];
    for (const round of [0, 1, 2]) {
      ids.push((await cli.push('app.log', `round ${round}`, '--key', 'app.log')).id);
      await cli.json('move', 'app.log', `old/${round}.log`);
    }
    expect(await Promise.all(ids.map(cli.cat))).toEqual(['round 0', 'round 1', 'round 2']);
    await cli.store.put('app.log', 'foreign');
    expect(await cli.json('ls', 'app.log')).toMatchObject([{ id: null }]);
    expect((await cli.push('1.log', 'again', '--key', 'old/1.log')).id).toEqual(ids[1]);
    await cli.json('move', ids[0], 'app.log', '--force');
    expect(await cli.json('info', 'app.log')).toMatchObject([{ id: ids[0] }]);
    await cli.json('rm', '*', '-y');
    expect(await everything(cli)).toEqual([]);
  });

  tap.test(`${place}: a copy has its own ID and the source's type, also of a foreign object`, async () => {
    const cli = await open();
    await cli.store.put('a', 'hello', { contentType: 'text/x-a' });
    const [copy] = await cli.json('cp', 'a', 'b');
    const [second] = await cli.json('cp', copy.id, 'c');
    expect(second.id).not.toEqual(copy.id);
    expect(await cli.json('info', copy.id, second.id, 'a')).toMatchObject(
      ['b', 'c', 'a'].map((key) => ({ key, size: 5, contentType: 'text/x-a' })),
    );
  });

  tap.test(`${place}: nothing is replaced without --force; with it, a move ends the replaced file's ID`, async () => {
    const cli = await open();
    const [a, b] = [await cli.push('a', 'A', '-k', 'a'), await cli.push('b', 'B', '-k', 'b')];
    for (const command of ['copy', 'move'])
      expect(await cli.fail(command, 'a', 'b')).toMatchObject({ exit: 1, code: 'FileExists' });
    expect([await cli.cat('a'), await cli.cat('b')]).toEqual(['A', 'B']);
    expect(await cli.json('copy', 'a', 'b', '--force')).toMatchObject([{ id: b.id }]);
    await cli.json('move', 'a', 'b', '--force');
    expect(await cli.json('ls')).toMatchObject([{ id: a.id, key: 'b' }]);
    expect((await cli.fail('info', b.id)).code).toEqual('NotFound');
  });

  tap.test(`${place}: a move onto itself keeps the object and its ID`, async () => {
    const cli = await open();
    const { id } = await cli.push('a', 'A', '-k', 'd/a');
    for (const args of [
      ['d/a', 'd/a'],
      [id, 'd/', '--force'],
      ['d/', 'd/'],
    ])
      await cli.json('move', ...args);
    expect(await cli.cat(id)).toEqual('A');
  });

  tap.test(
    `${place}: folders and globs keep their layout, and a plan that would lose a file is refused whole`,
    async () => {
      const cli = await open();
      for (const key of ['a/x.txt', 'a/b/x.txt', 'a/y.csv']) await cli.store.put(key, key);
      for (const args of [['a/', 'a/b/'], ['a/x.txt', 'a/b/x.txt', 'c/'], ['a/', 'c'], ['a/', '.s3cli/'], ['a/']]) {
        expect((await cli.fail('move', ...args, '--force')).exit).toEqual(2);
      }
      await cli.json('copy', 'a/**/*.txt', 'texts/');
      await cli.json('move', 'a/', 'z/');
      expect(await cli.keys()).toEqual(['texts/b/x.txt', 'texts/x.txt', 'z/b/x.txt', 'z/x.txt', 'z/y.csv']);
    },
  );
}

tap.test('of two moves that race for one local key, one wins and no file is lost', async () => {
  const cli = await onLocal();
  for (const key of ['a', 'b']) await cli.store.put(key, key);
  const runs = await Promise.all(['a', 'b'].map((key) => cli.run(['move', key, 'c'])));
  expect(runs.map(({ code }) => code).sort()).toEqual([0, 1]);
  expect((await Promise.all((await cli.keys()).map(cli.cat))).sort()).toEqual(['a', 'b']);
});

tap.test('the service copies by itself, and a copy that fails inside a 200 keeps the source', async () => {
  const cli = await onS3();
  const { id } = await cli.push('a', 'A', '-k', 'a');
  const fault = cli.s3.faults.add({ operation: 'CopyObject', errorIn200: 'InternalError' });
  expect((await cli.fail('move', id, 'b')).exit).toEqual(1);
  expect(await cli.json('ls')).toMatchObject([{ id, key: 'a' }]);
  fault.remove();
  await cli.json('move', id, 'b');
  expect(cli.s3.requests.count({ operation: 'GetObject', key: 'a' })).toEqual(0);
});

for (const [step, rule] of [
  ['saving the ID', { operation: 'PutObject' }],
  ['removing the old record', { operation: 'DeleteObject', key: /^\.s3cli/ }],
  ['deleting the source', { operation: 'DeleteObject', key: /^uploads/ }],
]) {
  tap.test(`a move that fails at ${step} says so, and the ID still finds the file`, async () => {
    const cli = await onS3();
    const { id, key } = await cli.push('a.txt', 'A');
    cli.s3.faults.add({ ...rule, error: 'AccessDenied' });
    expect((await cli.fail('move', id, 'b')).message).toInclude('still at its old key');
    expect([await cli.cat(id), await cli.cat(key)]).toEqual(['A', 'A']);
    expect((await cli.json('ls')).filter((file) => file.id === id)).toHaveLength(1);
  });
}

tap.test('an encrypted file moves without its key, and info gives its plain size', async () => {
  const cli = await onS3();
  const env = { ...cli.s3.env, S3CLI_ENCRYPT: 'true', S3CLI_PASSPHRASE: 'correct horse battery' };
  const id = (await cli.run(['push', '-', '-o', 'short'], { input: 'secret', env })).stdout.trim();
  await cli.json('move', id, 'moved');
  expect((await cli.run(['cat', id], { env })).stdout).toEqual('secret');
  const stored = await (await cli.store.get('moved')).bytes();
  await cli.store.put('without-metadata', stored);
  for (const entry of await cli.json('info', id, 'without-metadata')) {
    expect([entry.size, entry.storedSize, entry.encrypted, entry.metadata]).toEqual([6, stored.length, true, {}]);
  }
  expect((await cli.run(['share', id])).stderr).toInclude('is encrypted');
});

tap.test(
  "a large stream's checksum is found by ID, key and folder, and goes along with a copy and a move",
  async () => {
    const cli = await onLocal();
    const id = (
      await cli.run(['push', '-', '-k', 'd/big', '-o', 'short'], { input: 'x'.repeat(9_000_000) })
    ).stdout.trim();
    const verified = async (reference) => (await cli.json('pull', reference, '--force'))[0].verified;
    expect(await verified(id)).toEqual('checksum');
    expect([await verified('d/big'), await verified('d/')]).toEqual(['checksum', 'checksum']);
    await cli.json('copy', 'd/', 'copy/');
    await cli.json('move', 'd/', 'moved/');
    expect([await verified('copy/big'), await verified(id)]).toEqual(['checksum', 'checksum']);
  },
);

export default tap.start();
