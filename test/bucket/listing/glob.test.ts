import fc from 'fast-check';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { importPublished } from '../../published.js';
import { onEveryStore, openBucket } from '../on-every-store.js';
import { collect, fill, recordListings } from './fill.js';

onEveryStore('globs match at any depth, in one folder, and by alternatives', async ({ bucket }) => {
  const [hidden, gif, png, svg, deep, manifest, top] = [
    '.cache/x.yaml',
    'art/a.gif',
    'art/b.png',
    'art/c.svg',
    'charts/db/sub/chart.yaml',
    'charts/web/chart.yaml',
    'top.yaml',
  ];
  await fill(bucket, [hidden, gif, png, svg, deep, manifest, top]);
  const find = (pattern: string) => collect(bucket.findByGlob(pattern));
  expect(await find('**/*.yaml')).toEqual([deep, manifest, top]);
  expect(await find('charts/*/chart.yaml')).toEqual([manifest]);
  expect(await find('art/*.{png,gif,jpg}')).toEqual([gif, png]);
  expect(await find('{top.yaml,art/c.*,.cache/*}')).toEqual([hidden, svg, top]);
  for (const pattern of ['/art/*', '../*', './art/*', 'top.yaml/*', '']) expect(await find(pattern)).toEqual([]);
});

tap.test('a glob lists only under its fixed prefixes', async () => {
  const { bucket } = await openBucket('memory');
  const calls = recordListings(bucket);
  for (const [pattern, prefixes] of Object.entries({
    'charts/*/chart.yaml': ['charts/'],
    'logs/2031-0?-*.gz': ['logs/2031-0'],
    'a/b/**': ['a/b/'],
    'art/*.{png,gif}': ['art/'],
    '{b,a,a/deep}/**': ['a/', 'b/'],
    'day-{1..365}/*': ['day-'],
    'x{😀,😁}{a..z}/*': ['x'],
    'c++/v@(1|2)/*': ['c++/v'],
    'odd\\*/*': ['odd*/'],
    'exact.txt': ['exact.txt'],
    '**/*.json': [''],
    '!a/**': [''],
    '#comment': [],
  })) {
    await collect(bucket.findByGlob(pattern));
    expect([pattern, calls.splice(0).map(({ prefix }) => prefix)]).toEqual([pattern, prefixes]);
  }
});

tap.test('a doubled slash counts as one, but not within the fixed prefix', async () => {
  const { bucket } = await openBucket('memory');
  await fill(bucket, ['a//b/c', 'a/b//c']);
  expect(await collect(bucket.findByGlob('a/b/*'))).toEqual(['a/b//c']);
  expect(await collect(bucket.findByGlob('a/*/c'))).toEqual(['a//b/c', 'a/b//c']);
});

tap.test('a pattern that is no string, too long or unreadable is refused', async () => {
  const { bucket } = await openBucket('memory');
  for (const pattern of [undefined, /a/, 'a'.repeat(65_537), '[[:digit:]]#']) {
    expect(await collect(bucket.findByGlob(pattern)).catch((error) => error.code)).toEqual('InvalidArgument');
  }
});

tap.test("a glob finds what the published package's matcher finds in the whole bucket", async () => {
  const { Minimatch } = await importPublished('minimatch');
  const { bucket } = await openBucket('memory');
  const names = ['a', 'b', 'ab', 'a.b', '.a', '1', '12', 'a*', '[a]', 'a+b', '(a)', '!a', 'a\\b', '😀', '\uFF5E', '..'];
  const paths = names.flatMap((name) => [name, `${name}/`, `/${name}`, `a/b/${name}`, `${name}/a/b`]);
  await fill(bucket, [...new Set([...paths, ...names.flatMap((folder) => names.map((name) => `${folder}/${name}`))])]);
  const keys = await bucket.listAllObjectsArray();
  const wild = ['*', '**', '?', '[ab]', '[!a]', '[a]', '[[:digit:]]', '\\*', '\\[a\\]', '+(a|b)', '!(a)', '@(ab|1)'];
  const braces = ['{a,b}', '{,a}', '{a/b,ab,*}', '{1..20}', '{😀,\uFF5E}', '?(a)', '*(b)', '{', '[', '!', '#', '.'];
  const piece = fc.oneof(...[['a', 'b', '*', '**'], names, wild, braces].map((list) => fc.constantFrom(...list)));
  const segment = fc.oneof(
    piece,
    piece,
    fc.array(piece, { maxLength: 2 }).map((pieces) => pieces.join('')),
  );
  const patterns = fc.array(segment, { minLength: 1, maxLength: 3 }).map((segments) => segments.join('/'));
  const published = (pattern: string) => {
    try {
      const oracle = new Minimatch(pattern, { platform: 'linux' });
      return keys.filter((key) => oracle.match(key));
    } catch {
      return 'InvalidArgument';
    }
  };
  let fruitful = 0;
  await fc.assert(
    fc.asyncProperty(patterns, async (pattern) => {
      const expected = published(pattern);
      if (expected !== 'InvalidArgument' && expected.length > 0) fruitful++;
      expect(await collect(bucket.findByGlob(pattern)).catch((error) => error.code)).toEqual(expected);
    }),
    { seed: 8, numRuns: 1000 },
  );
  expect(fruitful).toBeGreaterThan(300);
});

export default tap.start();
