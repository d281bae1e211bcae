import fc from 'fast-check';
import * as ours from '../../../ts/fs/public.js';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { codeOf, OURS, onProviders, published, workspace } from './on-every-provider.js';

const SEED = 8;
const FOLDERS = ['', 'a/', 'a b/', 'a-b/', 'a/Z/', '_/', 'ä/10/', '.git/', '日本/'];
const NAMES = [
  'b.css',
  'C.css',
  'é.ts',
  'e.ts',
  '2.ts',
  '10.ts',
  '.env',
  '-',
  '😀.css',
  'x y',
  '[id].ts',
  "it's",
  '%20',
  'a.b',
];
const trees = fc.dictionary(
  fc.tuple(fc.constantFrom(...FOLDERS), fc.constantFrom(...NAMES)).map((parts) => `src/${parts.join('')}`),
  fc.string({ unit: 'grapheme', maxLength: 12 }),
  { minKeys: 4, maxKeys: 14 },
);
const filters = fc.constantFrom(
  undefined,
  '*.css',
  '*.(css|ts)',
  '[0-9]*',
  /\.ts$/,
  /^[a-c]/i,
  (entry) => entry.name.length > 4,
);
const configured = (directory, filter, isRecursive) => {
  if (filter) directory.filter(filter);
  return isRecursive ? directory.recursive() : directory;
};

for (const name of OURS) {
  tap.test(`treeHash and list give the published package's values (${name})`, async () => {
    const start = process.cwd();
    const hashes = new Set();
    const views = fc.tuple(filters, fc.boolean(), fc.constantFrom(undefined, 'sha512', 'md5', 'sha1'));
    for (const tree of fc.sample(trees, { seed: SEED, numRuns: name === 'durable' ? 3 : 8 })) {
      const mine = await workspace(name);
      const theirs = await workspace(name === 'memory' ? 'published memory' : 'published node', published.SmartFs);
      await mine.fill(tree);
      await theirs.fill(tree);
      const roots = [mine.at('src'), mine.at('src/'), 'work/src', '/'].slice(0, name === 'memory' ? 4 : 2);
      if (name !== 'memory') {
        process.chdir(mine.at('src'));
        roots.push('.', './', '../src', '..', '../src/../src/');
      }
      try {
        for (const root of roots) {
          for (const [filter, isRecursive, algorithm] of fc.sample(views, { seed: SEED + hashes.size, numRuns: 3 })) {
            const look = async ({ fs }) => {
              const directory = configured(fs.directory(root), filter, isRecursive);
              const paths = (await directory.list()).map((entry) => entry.path).sort();
              return { root, filter, paths, hash: await directory.treeHash({ algorithm }) };
            };
            const expected = await look(theirs);
            expect(await look(mine)).toEqual(expected);
            hashes.add(expected.hash);
          }
        }
      } finally {
        process.chdir(start);
      }
    }
    expect(hashes.size).toBeGreaterThan(20);
  });
}

onProviders(
  OURS,
  'treeHash streams a large file, and follows content alone',
  async ({ directory, file, provider, at, fill }) => {
    await fill({ 'src/large': 'abcdefg'.repeat(300_000), 'src/small': 'one' });
    const expected = await new published.SmartFs(provider).directory(at('src')).treeHash();
    const readFile = provider.readFile.bind(provider);
    provider.readFile = (path) => (path.endsWith('large') ? Promise.reject(new Error('read whole')) : readFile(path));
    await directory('src').copy(at('copy'));
    expect([await directory('src').treeHash(), await directory('copy').treeHash()]).toEqual([expected, expected]);
    await file('copy/small').write('two');
    expect(await directory('copy').treeHash()).not.toEqual(expected);
    await expect(directory('src').treeHash({ algorithm: 'sha999' })).rejects.toThrow(
      "digest 'sha999' is not supported",
    );
    provider.capabilities.supportsStreaming = false;
    provider.readFile = readFile;
    provider.createReadStream = undefined;
    expect(await directory('src').treeHash()).toEqual(expected);
  },
);

const paths = fc.constantFrom('one/a.ts', 'one/b.md', 'two/a.ts', 'two/sub/c.ts', 'three/d');
const folders = fc.shuffledSubarray(['one', 'two', 'three'], { minLength: 2, maxLength: 2 });
const texts = fc.constantFrom('', '4b69', 'aGk=');
const step = (name, values, run) =>
  fc.tuple(...values).map((args) => ({ name, args, run: (space) => run(space, ...args) }));
/** Leaves out what the manual lists as a difference. */
const steps = fc.oneof(
  step('write', [paths, texts, fc.constantFrom('utf8', 'base64')], ({ file }, path, text, encoding) =>
    file(path).encoding(encoding).write(text),
  ),
  step('atomic', [paths, texts], ({ file }, path, text) => file(path).atomic().write(text)),
  step('append', [paths, texts], ({ file }, path, text) => file(path).append(text)),
  step('read', [paths], ({ file }, path) => file(path).encoding('hex').read()),
  step('size', [paths], async ({ file }, path) => (await file(path).exists()) && (await file(path).stat()).size),
  step('delete', [paths], ({ file }, path) => file(path).delete()),
  step('transfer', [paths, paths, fc.constantFrom('copy', 'move')], ({ file, at }, from, to, action) =>
    file(from)[action](at(to)),
  ),
  step('create', [fc.constantFrom('one', 'two/sub', 'three')], ({ directory }, path) => directory(path).create()),
  step('remove', [folders], ({ directory }, [path]) => directory(path).delete()),
  step(
    'tree',
    [folders, fc.constantFrom('copy', 'move'), fc.constantFrom('merge', 'error', 'replace'), fc.boolean()],
    async ({ directory, at }, [from, to], action, mode, isFiltered) => {
      await directory(from).create();
      const source = directory(from)
        .filter('*.ts')
        .applyFilter(isFiltered && action === 'copy');
      return source.onConflict(mode)[action](at(to));
    },
  ),
  step('transaction', [paths, paths, texts], ({ fs, at }, first, second, text) =>
    fs.transaction().file(at(first)).append(text).file(at(second)).delete().commit(),
  ),
);

for (const name of ['node', 'published node']) {
  tap.test(
    `random programs have the results and effects that they have with the published package (${name})`,
    async () => {
      for (const program of fc.sample(fc.array(steps, { minLength: 25, maxLength: 25 }), { seed: SEED, numRuns: 6 })) {
        const spaces = [await workspace(name), await workspace('published node', published.SmartFs)];
        for (const space of spaces) await space.fill({ 'one/a.ts': 'A', 'one/b.md': 'B', 'two/sub/c.ts': 'C' });
        for (const { run, ...step } of program) {
          const [mine, theirs] = await Promise.all(
            spaces.map(async (space) => {
              const result = run(space);
              return { step, result: await result.catch(() => codeOf(result)), tree: await space.contents() };
            }),
          );
          expect(mine).toEqual(theirs);
        }
      }
    },
  );
}

tap.test('every export of the published package but the Rust provider is ours too', async () => {
  expect(Object.keys(published).filter((name) => !(name in ours))).toEqual(['SmartFsProviderRust']);
});

export default tap.start();
