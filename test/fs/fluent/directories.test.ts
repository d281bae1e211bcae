import { expect, tap } from '../../../ts_tapbundle/index.js';
import { ALL, codeOf, OURS, onProviders } from './on-every-provider.js';

const names = async (directory) => (await directory.list()).map((entry) => entry.name).sort();
const under = (folder, tree) =>
  Object.fromEntries(Object.entries(tree).map(([path, text]) => [`${folder}/${path}`, text]));
const TREE = { 'a.ts': 'A', 'b.md': 'B', 'lib/c.ts': 'C', 'lib/deep/d.md': 'D', 'empty/': '' };

onProviders(ALL, 'a directory is created with its parents, examined and deleted', async ({ directory, fill }) => {
  await directory('x/y/z').create();
  await directory('x/y/z').recursive().create();
  await fill({ 'x/y/file': '' });
  expect([await directory('x/y/z').exists(), (await directory('x').stat()).isDirectory]).toEqual([true, true]);
  expect(await names(directory('x'))).toEqual(['y']);
  await directory('x').recursive().delete();
  expect(await directory('x').exists()).toEqual(false);
});

onProviders(ALL, 'listings are filtered by glob, RegExp and function', async ({ directory, fill }) => {
  await fill({ 'a.ts': '', 'b.ts': '', 'c.tsx': '', '[id].js': '', 'lib/d.ts': '', 'e(1.md': '' });
  const cases = [
    ['*.ts', 'a.ts b.ts d.ts'],
    ['*.{js,tsx}', '[id].js c.tsx'],
    ['*.(js|tsx)', '[id].js c.tsx'],
    ['*.tsx?', 'a.ts b.ts c.tsx d.ts'],
    ['?.ts', 'a.ts b.ts d.ts'],
    ['[!a].ts', 'b.ts d.ts'],
    ['[id].js', '[id].js'],
    ['e(*', 'e(1.md'],
    [/\.ts$/, 'a.ts b.ts d.ts'],
    [/\.ts$/g, 'a.ts b.ts d.ts'],
    [/[ab]/y, 'a.ts b.ts'],
    [(entry) => entry.isDirectory, 'lib'],
  ];
  for (const [filter, expected] of cases) {
    expect([filter, (await names(directory('').recursive().filter(filter))).join(' ')]).toEqual([filter, expected]);
  }
});

onProviders(OURS, 'with includeStats, a filter sees sizes and times', async ({ directory, at, fill, contents }) => {
  await fill({ 'src/small.ts': 'x', 'src/lib/large.ts': 'x'.repeat(2000) });
  const isLarge = ({ isFile, stats }) => isFile && stats.size > 1000 && stats.mtime > new Date(0);
  const large = directory('src').recursive().includeStats().filter(isLarge);
  expect((await large.list()).map(({ name, stats }) => [name, stats.size])).toEqual([['large.ts', 2000]]);
  await large.copy(at('out'));
  expect(Object.keys(await contents('out'))).toEqual(['lib/large.ts']);
});

onProviders(ALL, 'a tree is copied and moved with its empty folders', async ({ directory, at, fill, contents }) => {
  await fill(under('src', TREE));
  await directory('src/').copy(at('new/copy/'));
  await directory('src').move(at('other/moved'));
  expect(await contents()).toEqual({ ...under('new/copy', TREE), ...under('other/moved', TREE) });
});

onProviders(ALL, 'a filter limits a copy unless applyFilter is off', async ({ directory, at, fill, contents }) => {
  await fill(under('src', TREE));
  await directory('src').filter(/\.ts$/g).copy(at('some'));
  await directory('src').filter('*.ts').applyFilter(false).copy(at('all'));
  expect([await contents('some'), await contents('all')]).toEqual([{ 'a.ts': 'A', 'lib/c.ts': 'C' }, TREE]);
});

onProviders(
  OURS,
  'copies with each option follow one another into one target',
  async ({ directory, at, fill, contents }) => {
    await fill(under('src', TREE));
    await directory('src').copy(at('out'));
    await fill({ 'src/a.ts': 'A2', 'src/b.md': 'B2', 'out/own': 'O' });
    await directory('src').filter(/\.ts$/).overwrite(true).preserveTimestamps(true).copy(at('out'));
    expect(await contents('out')).toEqual({ ...TREE, 'a.ts': 'A2', own: 'O' });
    await directory('src').filter('*.ts').applyFilter(false).copy(at('out'));
    await directory('src').onConflict('merge').copy(at('out'));
    expect(await contents('out')).toEqual({ ...TREE, 'a.ts': 'A2', 'b.md': 'B2', own: 'O' });
  },
);

onProviders(
  ALL,
  'a filtered move leaves the rest, and removes folders it empties',
  async ({ directory, at, fill, contents }) => {
    await fill(under('src', TREE));
    await directory('src').filter('*.md').move(at('docs'));
    expect(await contents('src')).toEqual({ 'a.ts': 'A', 'lib/c.ts': 'C', 'empty/': '' });
    expect(await contents('docs')).toEqual({ 'b.md': 'B', 'lib/deep/d.md': 'D' });
  },
);

for (const action of ['copy', 'move']) {
  const SOURCE = { a: 'new', 'sub/b': 'new' };
  const TARGET = { 'sub/b': 'old', 'sub/own': 'old' };
  const BEFORE = { ...under('src', SOURCE), ...under('out', TARGET) };
  const after = (target) => ({ ...under('src', action === 'copy' ? SOURCE : {}), ...under('out', target) });

  onProviders(ALL, `a ${action} merges over files, unless told not to`, async ({ directory, at, fill, contents }) => {
    await fill(BEFORE);
    expect(await codeOf(directory('src').onConflict('error').overwrite()[action](at('out')))).toEqual('EEXIST');
    await expect(directory('src').overwrite(false)[action](at('out'))).rejects.toThrow(
      /^EEXIST.*sub.b' already exists/,
    );
    expect(await contents()).toEqual(BEFORE);
    await directory('src')[action](at('out'));
    expect(await contents()).toEqual(after({ ...TARGET, ...SOURCE }));
  });

  onProviders(
    ALL,
    `a ${action} replaces the target, but not with a missing source`,
    async ({ directory, at, fill, contents }) => {
      await fill(BEFORE);
      expect(await codeOf(directory('typo').onConflict('replace')[action](at('out')))).toEqual('ENOENT');
      expect(await contents()).toEqual(BEFORE);
      await directory('src').onConflict('replace')[action](at('out'));
      expect(await contents()).toEqual(after(SOURCE));
    },
  );

  onProviders(
    ALL,
    `a ${action} never puts a file for a directory or the reverse`,
    async ({ directory, at, fill, contents }) => {
      const before = { 'one/a': '1', 'one/x': 'file', 'two/b': '2', 'two/x/y': 'deep' };
      await fill(before);
      expect(await codeOf(directory('one').overwrite()[action](at('two')))).toEqual('EISDIR');
      expect(await codeOf(directory('two').overwrite()[action](at('one')))).toEqual('ENOTDIR');
      expect(await codeOf(directory('two').onConflict('replace')[action](at('one/a')))).toEqual('EEXIST');
      expect(await codeOf(directory('one/a')[action](at('three')))).toEqual('ENOTDIR');
      expect(await codeOf(directory('one')[action](''))).toEqual('EINVAL');
      expect(await contents()).toEqual(before);
    },
  );

  onProviders(
    ALL,
    `a ${action} whose target overlaps its source loses nothing`,
    async ({ directory, at, fill, contents }) => {
      const before = { 'top/x': '1', 'top/mid/x': '2', 'top/mid/mid/x': '3' };
      await fill(before);
      const cases = [
        ['top', 'top', 'merge', 'no error'],
        ['top', 'top/', 'replace', 'no error'],
        ['top/mid', 'top', 'replace', 'EINVAL'],
        ['top', 'top/mid', 'replace', 'EINVAL'],
        ['top/mid', 'top', 'merge', 'EINVAL'],
        ['top', 'top/mid', 'merge', action === 'copy' ? 'EEXIST' : 'EINVAL'],
      ];
      for (const [from, to, mode, code] of cases) {
        const outcome = await codeOf(directory(from).overwrite().onConflict(mode)[action](at(to)));
        expect([from, to, mode, outcome, await contents()]).toEqual([from, to, mode, code, before]);
      }
    },
  );

  onProviders(
    ALL,
    `a ${action} that fails halfway keeps the source`,
    async ({ directory, provider, at, fill, contents }) => {
      await fill(BEFORE);
      const copyFile = provider.copyFile.bind(provider);
      provider.copyFile = (from, ...rest) =>
        from.endsWith('b') ? Promise.reject(new Error('ENOSPC')) : copyFile(from, ...rest);
      expect(await codeOf(directory('src').filter('*').onConflict('replace')[action](at('out')))).toEqual('ENOSPC');
      expect(await contents('src')).toEqual(SOURCE);
      if (provider.lowLevel) expect(await contents()).toEqual(BEFORE);
    },
  );
}

onProviders(
  ALL,
  'a tree can be backed up inside itself, sorted into itself and moved up',
  async ({ directory, at, fill, contents }) => {
    await fill({ 'app/a.log': 'A', 'app/b': 'B' });
    await directory('app').copy(at('app/backup'));
    expect(await contents('app')).toEqual({ 'a.log': 'A', b: 'B', 'backup/a.log': 'A', 'backup/b': 'B' });
    await directory('app').filter('*.log').move(at('app/logs'));
    expect(await contents('app')).toEqual({ b: 'B', 'backup/b': 'B', 'logs/a.log': 'A', 'logs/backup/a.log': 'A' });
    await directory('app/logs').move(at('app'));
    expect(await contents('app')).toEqual({ 'a.log': 'A', b: 'B', 'backup/a.log': 'A', 'backup/b': 'B' });
  },
);

onProviders(
  ALL,
  'a file that appears during a move stays in the source',
  async ({ directory, provider, at, fill, contents }) => {
    await fill({ 'src/sub/a': 'A', 'out/': '' });
    const copyFile = provider.copyFile.bind(provider);
    provider.copyFile = (...args) => fill({ 'src/sub/late': 'L' }).then(() => copyFile(...args));
    await directory('src').move(at('out'));
    expect(await contents()).toEqual({ 'src/sub/late': 'L', 'out/sub/a': 'A' });
  },
);

onProviders(['memory'], 'an unknown conflict mode is refused', async ({ directory }) => {
  expect(() => directory('a').onConflict('skip')).toThrow("takes 'merge', 'error' or 'replace', not 'skip'");
});

export default tap.start();
