import fs from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { commit, failureOf, operationsIn, TANGLE, treeOf, WINDOWS } from '../transactions/scenario.js';
import { quickFolder, setUp, treeAfter } from './folders.js';
import { BEFORE_COMMIT, startChild } from './start-child.js';

function transact({ folder, journalDirectory }, more, options) {
  const calls = [['executeTransaction', operationsIn(folder, TANGLE)]];
  return startChild({ journalDirectory, calls, ...more }, options);
}

async function crashed(place = setUp()) {
  expect((await transact(place, { at: BEFORE_COMMIT }).ended).wasKilled).toEqual(true);
  expect(treeOf(place.folder).a).toContain('one two');
  return place;
}

/** Tries steps 0, 1, 2… two at a time, until one returns nothing. */
async function everyStep(attempt) {
  const results = [];
  for (let step = 0; !results.includes(undefined); step += 2) {
    results.push(...(await Promise.all([attempt(step), attempt(step + 1)])));
  }
  return results.filter(Boolean);
}

const withoutSockets = (names) => names.filter((name) => !name.endsWith('.sock'));

tap.test('a transaction killed at any step is undone or finished at the next open', async () => {
  const after = await treeAfter(TANGLE);
  const outcomes = await everyStep(async (at) => {
    const place = setUp();
    if (!(await transact(place, { at }).ended).wasKilled) return undefined;
    await place.open().fileExists(place.folder);
    const tree = treeOf(place.folder);
    const isFinished = isDeepStrictEqual(tree, after);
    expect([at, tree, withoutSockets(place.journals())]).toEqual([at, isFinished ? after : place.before, []]);
    return isFinished ? 'F' : 'U';
  });
  expect(outcomes.join('')).toMatch(/^U{25,}F{3,}$/);
});

tap.test('a recovery killed at any step is completed by the next', async () => {
  const outcomes = await everyStep(async (at) => {
    const place = await crashed();
    const { wasKilled } = await startChild({ journalDirectory: place.journalDirectory, at }).ended;
    await place.open().open();
    expect([at, treeOf(place.folder), withoutSockets(place.journals())]).toEqual([at, place.before, []]);
    return wasKilled || undefined;
  });
  expect(outcomes.length).toBeGreaterThan(8);
});

tap.test(
  'the journal of a live process is left alone, even a stopped one in a folder with a long path',
  async (tools) => {
    tools.skipIf(WINDOWS, 'Windows cannot stop a process by a signal');
    const place = setUp(join(quickFolder(), 'long'.repeat(30)));
    const { child, reached, ended } = transact(place, { at: BEFORE_COMMIT, signal: 'SIGSTOP' });
    await reached;
    const during = [treeOf(place.folder), place.journals()];
    await place.open().open();
    expect([treeOf(place.folder), place.journals()]).toEqual(during);
    // The child speaks before it stops, so one signal could come too early.
    const waking = setInterval(() => child.kill('SIGCONT'), 10);
    await ended.finally(() => clearInterval(waking));
    expect([treeOf(place.folder), place.journals()]).toEqual([await treeAfter(TANGLE), []]);
  },
);

tap.test('of many that open at once, none goes on before the undo is complete', async () => {
  const place = await crashed();
  const look = async () => {
    await place.open().open();
    return treeOf(place.folder);
  };
  expect(await Promise.all(Array.from({ length: 8 }, look))).toEqual(Array(8).fill(place.before));
  expect(place.journals()).toEqual([]);
});

tap.test("a provider that is already open undoes another's crash before its own next transaction", async () => {
  const place = setUp();
  const files = place.open();
  await files.open();
  await crashed(place);
  await commit(files, operationsIn(place.folder, [['append', 'a', '!']]));
  expect(treeOf(place.folder)).toEqual({ ...place.before, a: `${place.before.a}!` });
});

tap.test('with no option the journal is in the home folder, and is found from any working directory', async () => {
  const place = setUp();
  const home = quickFolder();
  const env = { HOME: home, USERPROFILE: home };
  await transact({ folder: '.' }, { at: BEFORE_COMMIT }, { env, cwd: place.folder }).ended;
  expect(fs.readdirSync(home, { recursive: true }).join()).toMatch(/tstest-kit.journal.[\w.]+\.journal/);
  await startChild({}, { env, cwd: home }).ended;
  expect(treeOf(place.folder)).toEqual(place.before);
});

tap.test('a file edited after the crash is not overwritten, and the error says how to choose', async () => {
  const place = await crashed();
  const path = join(place.folder, 'a');
  fs.appendFileSync(path, ' and edited');
  const files = place.open();
  const error = await failureOf(files.readFile(path));
  expect(error.message).toContain(`${path}: it was changed after the transaction was cut short`);
  expect([error.left.length, fs.readFileSync(error.left[0].keptAt, 'utf8')]).toEqual([1, 'first']);
  fs.unlinkSync(error.left[0].keptAt);
  expect(String(await files.readFile(path))).toEqual('one two and edited');
  expect([{ ...treeOf(place.folder), a: place.before.a }, place.journals()]).toEqual([place.before, []]);
});

tap.test('a journal waits for a folder that is away, without holding anything up', async () => {
  const place = await crashed();
  fs.renameSync(place.folder, `${place.folder}-away`);
  fs.mkdirSync(place.folder);
  await place.open().open();
  fs.rmdirSync(place.folder);
  fs.renameSync(`${place.folder}-away`, place.folder);
  await place.open().open();
  expect([treeOf(place.folder), place.journals()]).toEqual([place.before, []]);
});

tap.test('a damaged or newer journal is a clear error, and nothing is lost', async () => {
  const place = await crashed();
  const path = join(
    place.journalDirectory,
    place.journals().find((name) => name.endsWith('.journal')),
  );
  const [text, during] = [fs.readFileSync(path, 'utf8'), treeOf(place.folder)];
  const files = place.open();
  for (const [bad, problem] of [
    ['', 'is damaged (it is not JSON)'],
    [text.slice(0, -20), 'is damaged (it is not JSON)'],
    ['null', 'is damaged (it has no version)'],
    ['{"version":1}', 'is damaged (it does not describe a transaction)'],
    [text.replace('applying', 'committed'), 'is damaged (its checksum is wrong)'],
    [text.replace('"version":1', '"version":2'), 'has version 2'],
  ]) {
    fs.writeFileSync(path, bad);
    const error = await failureOf(files.writeFile(join(place.folder, 'a'), 'refused'));
    expect(error.message).toContain(`EJOURNAL: the transaction journal ${path} ${problem}`);
    expect([treeOf(place.folder), fs.readFileSync(path, 'utf8')]).toEqual([during, bad]);
  }
  fs.writeFileSync(path, `\ufeff${JSON.stringify(JSON.parse(text), null, 2).replaceAll('\n', '\r\n')}`);
  await files.open();
  expect(treeOf(place.folder)).toEqual(place.before);
});

tap.test('a transaction over a large file does not hold it in memory', async (tools) => {
  tools.skipIf(WINDOWS, 'the file would not be sparse');
  const { folder, journalDirectory } = setUp();
  const size = 48 * 1024 * 1024;
  const peak = async () => {
    const operations = operationsIn(folder, [
      ['append', 'a', '!'],
      ['move', 'a', 'b'],
      ['write', 'a', ''],
    ]);
    const calls = [
      ['prepareTransaction', operations],
      ['executeTransaction', operations],
    ];
    return Number(/(\d+) KiB/.exec((await startChild({ journalDirectory, calls }).ended).output)[1]) * 1024;
  };
  const small = await peak();
  fs.truncateSync(join(folder, 'a'), size);
  expect((await peak()) - small).toBeLessThan(size / 2);
  expect(fs.statSync(join(folder, 'b')).size).toEqual(size + 1);
});

export default tap.start();
