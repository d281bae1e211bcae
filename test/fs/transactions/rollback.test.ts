import fs from 'node:fs';
import { join } from 'node:path';
import { RollbackError, SmartFs, SmartFsProviderMemory, SmartFsProviderNode } from '../../../ts/fs/index.js';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { scratchFolder } from '../../storage/scratch-folder.js';
import { commit, FILES, failureOf, fill, injected, operationsIn, TANGLE, treeOf, WINDOWS } from './scenario.js';

const CHANGES = ['writeFile', 'appendFile', 'deleteFile', 'copyFile', 'moveFile'];
const FAILING = ['delete', 'missing'];

async function onMemory() {
  const files = new SmartFsProviderMemory();
  for (const [name, content, mode] of FILES) await files.writeFile(`/top/${name}`, content, { mode });
  const look = async () => {
    const entries = await files.listDirectory('/', { recursive: true, includeStats: true });
    const lineOf = async ({ path, isFile, stats }) => `${path} ${stats.mode} ${isFile && (await files.readFile(path))}`;
    return Promise.all(entries.map(lineOf));
  };
  const rows = [...TANGLE, ['write', 'new/deep/file', 'x'], ['move', 'a', 'other/a'], ['copy', 'sub/c', 'b']];
  return { files, folder: '/top', look, rows: [...rows, ['delete', 'sub/c']] };
}

async function onDisk() {
  const folder = fill(scratchFolder());
  const rows = [...TANGLE, ['copy', 'sub/c', 'b'], ['delete', 'dangling'], ['delete', 'a']];
  return { files: new SmartFsProviderNode(), folder, look: async () => treeOf(folder), rows };
}

/** Routes the provider's changes through `around`, and returns the way back. */
function intercept(files, around) {
  for (const name of CHANGES) {
    const real = files[name].bind(files);
    files[name] = (...args) => around(() => real(...args), name, args);
  }
  return () => {
    for (const name of CHANGES) delete files[name];
  };
}

for (const [name, open] of Object.entries({ memory: onMemory, node: onDisk })) {
  tap.test(`${name}: a failure before or after any call restores contents, modes, links and folders`, async () => {
    for (const isAfter of [false, true]) {
      let step = 0;
      for (; ; step++) {
        const { files, folder, look, rows } = await open();
        const before = await look();
        let calls = 0;
        intercept(files, async (call) => {
          if (calls++ !== step) return call();
          if (isAfter) await call();
          throw injected();
        });
        const error = await failureOf(commit(files, operationsIn(folder, rows)));
        if (!error) break;
        expect([step, error.code, await look()]).toEqual([step, 'EIO', before]);
      }
      expect(step).toBeGreaterThanOrEqual(9);
    }
  });

  tap.test(`${name}: a rollback that fails says what is left, and a second one finishes it`, async () => {
    const { files, folder, look } = await open();
    const before = await look();
    const rows = [['write', 'a', 'new'], ['write', 'b', 'new'], FAILING];
    const operations = await files.prepareTransaction(operationsIn(folder, rows));
    const mend = intercept(files, (call, _, [, content]) =>
      String(content) === 'second' ? Promise.reject(injected()) : call(),
    );
    const error = await failureOf(files.executeTransaction(operations));
    expect(error).toBeInstanceOf(RollbackError);
    expect([error.cause.code, error.left.map(({ path }) => path)]).toEqual(['ENOENT', [`${folder}/b`]]);
    expect(error.message).toContain(`${folder}/b: EIO: injected`);
    expect(String(await files.readFile(`${folder}/a`))).toEqual('first');
    mend();
    await files.rollbackTransaction(operations);
    expect(await look()).toEqual(before);
  });

  tap.test(`${name}: a file that cannot be moved back is not overwritten by the rest of the rollback`, async () => {
    const { files, folder, look } = await open();
    const before = await look();
    const operations = operationsIn(folder, [['move', 'a', 'b'], FAILING]);
    const mend = intercept(files, (call, _, [, to]) => (to === `${folder}/a` ? Promise.reject(injected()) : call()));
    const error = await failureOf(files.executeTransaction(operations));
    expect(error.left.map(({ path }) => path)).toEqual([`${folder}/a`, `${folder}/b`]);
    expect(String(await files.readFile(`${folder}/b`))).toEqual('first');
    mend();
    await files.rollbackTransaction(operations);
    expect(await look()).toEqual(before);
  });

  tap.test(`${name}: undoing one transaction keeps what another committed meanwhile`, async () => {
    const { files, folder } = await open();
    const smartFs = new SmartFs(files);
    const path = `${folder}/a`;
    const good = smartFs.transaction().file(path).append(' kept');
    const bad = smartFs.transaction().file(path).append(' lost').file(`${folder}/missing`).delete();
    const results = await Promise.allSettled([good.commit(), bad.commit()]);
    expect(results.map(({ status }) => status)).toEqual(['fulfilled', 'rejected']);
    expect(String(await files.readFile(path))).toEqual('first kept');
  });

  tap.test(`${name}: prepared operations carry backups, which undo even a success`, async () => {
    const { files, folder, look } = await open();
    const before = await look();
    const rows = [TANGLE[0], ['write', 'new', 'x'], ['move', 'b', 'sub/c']];
    const prepared = await files.prepareTransaction(operationsIn(folder, rows));
    expect([String(prepared[0].backup.content), prepared[1].backup]).toEqual(['first', { existed: false }]);
    await files.executeTransaction(prepared);
    await files.rollbackTransaction(prepared);
    expect(await look()).toEqual(before);
  });

  tap.test(`${name}: a malformed operation is refused before any has run`, async () => {
    const { files, folder, look } = await open();
    const before = await look();
    const [good] = operationsIn(folder, TANGLE);
    for (const bad of [
      { type: 'chmod', path: 'x' },
      { type: 'write', path: 'x' },
      { type: 'move', path: 'x' },
    ]) {
      expect((await failureOf(files.executeTransaction([good, bad]))).message).toContain('EINVAL: operation 2');
    }
    expect(await look()).toEqual(before);
  });
}

tap.test('a file with two hard links is one file again after it was changed and deleted', async () => {
  const { files, folder } = await onDisk();
  fs.linkSync(join(folder, 'a'), join(folder, 'twin'));
  const before = treeOf(folder);
  const rows = [['write', 'a', 'x'], ['delete', 'a'], ['move', 'b', 'twin'], ['move', 'sub', 'moved'], FAILING];
  expect((await failureOf(commit(files, operationsIn(folder, rows)))).code).toEqual('ENOENT');
  expect([treeOf(folder), fs.statSync(join(folder, 'a')).nlink]).toEqual([before, 2]);
});

tap.test('a large file is restored without being read into memory', async () => {
  const { files, folder } = await onDisk();
  fs.writeFileSync(join(folder, 'a'), Buffer.alloc(9 * 1024 * 1024, 'large'));
  const before = treeOf(folder);
  files.readFile = () => Promise.reject(new Error('read whole'));
  const rows = [['write', 'a', 'small'], ['delete', 'a'], FAILING];
  expect((await failureOf(commit(files, operationsIn(folder, rows)))).code).toEqual('ENOENT');
  const after = treeOf(folder);
  expect([Object.keys(after), after.a === before.a]).toEqual([Object.keys(before), true]);
});

tap.test('a copy of a folder onto a link fails and leaves the link', async (tools) => {
  tools.skipIf(WINDOWS, 'links need a privilege on Windows');
  const { files, folder } = await onDisk();
  const before = treeOf(folder);
  expect((await failureOf(commit(files, operationsIn(folder, [['copy', 'sub', 'link']])))).code).toEqual('EISDIR');
  expect(treeOf(folder)).toEqual(before);
});

tap.test('a watcher on the memory provider may commit a transaction of its own', async (tools) => {
  const { files } = await onMemory();
  const logged = tools.defer();
  const watcher = await files.watch('/top', () =>
    commit(files, operationsIn('', [['write', 'log', 'seen']])).then(logged.resolve),
  );
  await commit(files, operationsIn('/top', [TANGLE[0]]));
  await logged.promise;
  await watcher.stop();
  expect(String(await files.readFile('/log'))).toEqual('seen');
});

export default tap.start();
