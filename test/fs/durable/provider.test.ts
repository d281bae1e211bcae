import fs from 'node:fs';
import { join } from 'node:path';
import { SmartFs } from '../../../ts/fs/index.js';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { scratchFolder } from '../../storage/scratch-folder.js';
import { commit, failureOf, injected, operationsIn, treeOf, WINDOWS } from '../transactions/scenario.js';
import { HAS_SECOND_DEVICE, quickFolder, setUp } from './folders.js';
import { intercept } from './intercept.js';

tap.test('the fluent API writes atomically and commits on it, and shutdown waits for calls under way', async () => {
  const { folder, open, journals } = setUp();
  const provider = open();
  const smartFs = new SmartFs(provider);
  const [ledger, copy] = [join(folder, 'year', 'ledger.json'), join(folder, 'copy')];
  await smartFs.file(ledger).atomic().write('[1]');
  await smartFs.transaction().file(ledger).copy(copy).file(ledger).write('5b325d', 'hex').commit();
  const writing = provider.appendFile(copy, '!');
  await provider.shutdown();
  expect([fs.readFileSync(ledger, 'utf8'), fs.readFileSync(copy, 'utf8'), journals()]).toEqual(['[2]', '[1]!', []]);
  await writing;
  expect(await smartFs.file(ledger).encoding('utf8').read()).toEqual('[2]');
});

tap.test('a write goes through links, keeps the mode, and sets a given one exactly', async (tools) => {
  tools.skipIf(WINDOWS, 'Windows has no modes');
  const { folder, before, open } = setUp();
  const files = open();
  await files.writeFile(join(folder, 'link'), 'linked');
  await files.writeFile(join(folder, 'dangling'), 'made', { mode: 0o777 });
  expect(treeOf(folder)).toEqual({ ...before, a: '666 linked', 'sub/later': '777 made' });
});

tap.test('a replaced file keeps its owner', async (tools) => {
  tools.skipIf(process.geteuid?.() !== 0, 'only root may give a file away');
  const { folder, open } = setUp();
  const path = join(folder, 'a');
  fs.chownSync(path, 1234, 5678);
  await open().writeFile(path, 'plain');
  await commit(open(), operationsIn(folder, [['append', 'a', '!']]));
  expect(fs.statSync(path)).toMatchObject({ uid: 1234, gid: 5678, size: 6 });
});

tap.test(
  'a stream shows nothing until it is closed, and nothing after an abort, a bad chunk or a shutdown',
  async () => {
    const { folder, before, open } = setUp();
    const files = open();
    const path = join(folder, 'a');
    const started = async () => {
      const writer = (await files.createWriteStream(path)).getWriter();
      await writer.write(Buffer.from('streamed'));
      expect(fs.readFileSync(path, 'utf8')).toEqual('first');
      return writer;
    };
    await (await started()).abort();
    expect((await failureOf((await started()).write(5))).code).toEqual('ERR_INVALID_ARG_TYPE');
    const dropped = await started();
    await files.shutdown();
    expect((await failureOf(dropped.closed)).message).toContain('shut down');
    expect(treeOf(folder)).toEqual(before);
    await (await started()).close();
    expect(fs.readFileSync(path, 'utf8')).toEqual('streamed');
  },
);

tap.test('a write that fails at any step leaves the old content or the new, and no other file', async () => {
  const outcomes = [];
  for (let step = 0; !outcomes.includes('done'); step++) {
    const { folder, before, open } = setUp();
    let calls = 0;
    const mend = intercept((call) => (calls++ === step ? Promise.reject(injected()) : call()));
    const error = await failureOf(open().writeFile(join(folder, 'a'), 'new')).finally(mend);
    expect({ ...treeOf(folder), a: before.a }).toEqual(before);
    outcomes.push(error ? fs.readFileSync(join(folder, 'a'), 'utf8') : 'done');
  }
  expect(outcomes.join(' ')).toMatch(/^(first ){4,}(new )?done$/);
});

tap.test('errors carry their POSIX code and the path that was given', async () => {
  const { folder, before, open } = setUp();
  const files = open();
  const at = (name) => join(folder, name);
  for (const [call, code, name] of [
    [() => files.writeFile(at('sub'), ''), 'EISDIR', 'sub'],
    [() => files.writeFile(at('a/x'), ''), 'ENOTDIR', 'a/x'],
    [() => files.appendFile(at('no/x'), ''), 'ENOENT', 'no/x'],
    [() => files.copyFile(at('a'), at('no/x')), 'ENOENT', 'no/x'],
    [() => files.copyFile(at('a'), at('b'), { overwrite: false }), 'EEXIST', 'b'],
    [() => files.moveFile(at('a'), at('b'), { overwrite: false }), 'EEXIST', 'b'],
    [() => commit(files, operationsIn(folder, [['move', 'sub', 'x']])), 'EISDIR', 'sub'],
  ]) {
    const error = await failureOf(call());
    expect([error.code, error.message]).toEqual([code, expect.stringContaining(name.split('/').at(-1).concat("'"))]);
  }
  expect(treeOf(folder)).toEqual(before);
});

tap.test('files and links move across devices with their mode and time, alone and in a transaction', async (tools) => {
  tools.skipIf(!HAS_SECOND_DEVICE, 'there is no second device');
  const { folder, before, open } = setUp(scratchFolder());
  const [files, far] = [open(), quickFolder()];
  const names = ['b', 'link'];
  fs.utimesSync(join(folder, 'b'), 1000, 2000);
  for (const name of names) await files.moveFile(join(folder, name), join(far, name));
  const moved = { b: before.b, link: before.link };
  expect([treeOf(far), fs.existsSync(join(folder, 'b'))]).toEqual([moved, false]);

  const back = names.map((name) => ({ type: 'move', path: join(far, name), targetPath: join(folder, name) }));
  const mend = intercept((call, _, [, text]) => (/"committed"/.test(text) ? Promise.reject(injected()) : call()));
  expect((await failureOf(commit(files, back)).finally(mend)).code).toEqual('EIO');
  expect([treeOf(far), fs.existsSync(join(folder, 'b'))]).toEqual([moved, false]);
  await commit(files, back);
  expect([treeOf(far), treeOf(folder), fs.statSync(join(folder, 'b')).mtimeMs]).toEqual([{}, before, 2_000_000]);
});

tap.test("a watcher hears of a transaction's files, and not of its working files", async (tools) => {
  const { folder, open } = setUp();
  const files = open();
  const paths = new Set();
  const heard = tools.defer();
  await files.watch(folder, ({ path }) => {
    if (paths.add(path).has(join(folder, 'b')) && paths.has(join(folder, 'new'))) heard.resolve();
  });
  await commit(
    files,
    operationsIn(folder, [
      ['write', 'b', 'changed'],
      ['write', 'new', 'x'],
    ]),
  );
  await heard.promise;
  await files.shutdown();
  expect([...paths].sort()).toEqual([join(folder, 'b'), join(folder, 'new')]);
});

export default tap.start();
