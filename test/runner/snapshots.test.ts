import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { formatSnapshots, parseSnapshots } from '../../ts/runner/snapshots/snapshot-format.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { makeProject, tapFile, verdicts } from './project.js';

const STORED = '.nogit/test_snapshots/test/a.test.ts.snap';
const HEADER = '# tstest snapshots, format 1\n';
const TEXT = `${HEADER}\nsnapshot "a: named"\n| {\n|   "n": 1,\n| }\n\nsnapshot "b #1"\n| 1\n`;

const withValue = (n) => ({
  'test/a.test.ts': tapFile(`
    tap.test('b', (tools) => tools.matchSnapshot(${n}));
    tap.test('a', () => expect({ n: ${n} }).toMatchSnapshot('named'));`),
});
const read = ({ cwd }, path = STORED) => readFileSync(join(cwd, path), 'utf8');

tap.test('the first run records in name order, and a changed value then fails', async () => {
  const project = makeProject(withValue(1));
  expect(await project.run()).toMatchObject({ ok: true, warnings: '' });
  project.write(withValue(2));
  expect(verdicts(await project.run())).toEqual(['b: failed', 'a: failed']);
  expect(read(project)).toEqual(TEXT);
});

tap.test.each([{ updateSnapshots: true }, { env: { UPDATE_SNAPSHOTS: 'true' } }])(
  'updating with %j under a filter keeps the other snapshots',
  async (options) => {
    const project = makeProject({ ...withValue(2), [STORED]: TEXT });
    expect((await project.run({ ...options, grep: 'b' })).ok).toBeTrue();
    expect(read(project)).toEqual(TEXT.replace('| 1', '| 2'));
  },
);

tap.test('a checkout with CRLF and a BOM matches, and is not rewritten', async () => {
  const saved = `\ufeff${TEXT.replaceAll('\n', '\r\n')}`;
  const project = makeProject({ ...withValue(1), [STORED]: saved });
  expect(await project.run({ env: { CI: '1' } })).toMatchObject({ ok: true, warnings: '' });
  expect(read(project)).toEqual(saved);
});

tap.test.each([
  ['line 1 is not the header', ''],
  ['line 10 marks a merge conflict', `${TEXT}<<<<<<< HEAD\n`],
  ['line 10 repeats a name', `${TEXT}snapshot "b #1"\n| 2\n`],
  ['has format 2', TEXT.replace('format 1', 'format 2')],
])('a stored file is refused and left alone: %s', async (problem, text) => {
  const project = makeProject({ ...withValue(1), [STORED]: text });
  const { ok, failures } = await project.run({ updateSnapshots: true });
  expect([ok, read(project)]).toEqual([false, text]);
  expect(failures[0].message).toInclude(STORED).toInclude(problem);
});

tap.test('in CI, a snapshot that a committed folder lacks fails', async () => {
  const project = makeProject(withValue(1));
  const options = { snapshotDir: 'snaps', env: { CI: '1' } };
  expect(verdicts(await project.run(options))).toEqual(['b: failed', 'a: failed']);
  expect(existsSync(join(project.cwd, 'snaps'))).toBeFalse();
  await project.run({ snapshotDir: 'snaps' });
  expect((await project.run(options)).ok).toBeTrue();
});

tap.test('in CI, recording into the default folder warns', async () => {
  const run = await makeProject(withValue(1)).run({ env: { CI: '1' } });
  expect(run).toMatchObject({ ok: true, warnings: expect.stringContaining('nothing was compared') });
});

tap.test('a folder that cannot be written fails the file', async () => {
  const { failures } = await makeProject({ ...withValue(1), snaps: 'a file' }).run({ snapshotDir: 'snaps' });
  expect(failures[0].message).toInclude('could not be stored in snaps/');
});

tap.test('Node and the browser each keep their own snapshots of one file', async () => {
  const body = `tap.test('a', () => expect(typeof document).toMatchSnapshot());`;
  const project = makeProject({ 'test/a.both.test.ts': tapFile(body) });
  await project.run({ jobs: 2, snapshotDir: 'snaps' });
  expect(readdirSync(join(project.cwd, 'snaps/test'))).toHaveLength(2);
  expect(read(project, 'snaps/test/a.both.test.ts.chromium.snap')).toEndWith('| "object"\n');
  const again = await project.run({ jobs: 2, snapshotDir: 'snaps', env: { CI: '1' } });
  expect(verdicts(again)).toEqual(['a: passed', 'a: passed']);
});

tap.test('any names and values survive a CRLF checkout', () => {
  const unit = fc.constantFrom(...'a \t\r\n|="\\#\u00a0\u2028\ufeff😀', '\ud800', 'snapshot ');
  const text = fc.string({ unit });
  const survives = (entries) => {
    const snapshots = new Map(entries);
    const saved = Buffer.from(formatSnapshots(snapshots).replaceAll('\n', '\r\n'));
    expect(parseSnapshots(saved.toString())).toEqual(snapshots);
  };
  fc.assert(fc.property(fc.array(fc.tuple(text, text)), survives), { seed: 1, numRuns: 200 });
});

export default tap.start();
