import fs from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { filesOf, readJournal, writeJournal } from '../../../ts/fs/durable/journal.js';
import { RollbackError, SmartFsProviderDurable } from '../../../ts/fs/index.js';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { commit, failureOf, injected, operationsIn, TANGLE, treeOf, WINDOWS } from '../transactions/scenario.js';
import { quickFolder, setUp, treeAfter } from './folders.js';
import { intercept } from './intercept.js';

const refuseLinks = () => Promise.reject(Object.assign(new Error('EPERM: no hard links here'), { code: 'EPERM' }));

/** Runs the tangle with a fault from call 0, then from call 1, and so on, and gives each result to `check`. */
async function atEveryStep(fault, check) {
  for (let step = 0; ; step++) {
    const place = setUp();
    const files = place.open();
    let calls = 0;
    const mend = intercept((call, name) => fault(calls++ - step, call, name));
    const error = await failureOf(commit(files, operationsIn(place.folder, TANGLE))).finally(mend);
    await check({ ...place, files, error, step });
    if (calls <= step) return expect(step).toBeGreaterThan(30);
  }
}

const SINGLE_FAULTS = {
  fails: (since, call) => (since === 0 ? Promise.reject(injected()) : call()),
  'takes effect and then fails': async (since, call) => {
    const result = await call();
    if (since !== 0) return result;
    await result?.close?.();
    throw injected();
  },
  'fails on a disk without hard links': (since, call, name) =>
    since === 0 ? Promise.reject(injected()) : name === 'link' ? refuseLinks() : call(),
};

for (const [how, fault] of Object.entries(SINGLE_FAULTS)) {
  tap.test(`whichever call ${how}, the transaction is undone at once or has succeeded`, async () => {
    const after = await treeAfter(TANGLE);
    await atEveryStep(fault, async ({ folder, before, error, step, open, journals }) => {
      if (error) expect([step, error.code, treeOf(folder), journals()]).toEqual([step, 'EIO', before, []]);
      await open().open();
      expect([step, treeOf(folder), journals()]).toEqual([step, error ? before : after, []]);
    });
  });
}

tap.test(
  'when the disk fails for good at any step, what is left is reported and the next open settles it',
  async () => {
    const after = await treeAfter(TANGLE);
    const visible = (tree) => Object.entries(tree).filter(([name]) => !name.includes('.smartfs-'));
    let reported = 0;
    const fault = (since, call) => (since >= 0 ? Promise.reject(injected()) : call());
    await atEveryStep(fault, async ({ folder, before, files, error, step, open, journals }) => {
      const isReported = error instanceof RollbackError;
      const left = isReported ? error.left.map(({ path }) => path) : [];
      const unlisted = (tree) => visible(tree).filter(([name]) => !left.includes(join(folder, name)));
      expect([step, unlisted(treeOf(folder))]).toEqual([step, unlisted(error ? before : after)]);
      if (isReported) reported++;
      await (isReported ? files : open()).fileExists(folder);
      expect([step, treeOf(folder)]).toEqual([step, error ? before : after]);
      expect(journals().filter((name) => !name.endsWith('.sock'))).toEqual([]);
    });
    expect(reported).toBeGreaterThan(10);
  },
);

tap.test('a rollback after a failed undo tries again, and keeps the first cause', async () => {
  const { folder, before, open } = setUp();
  const files = open();
  const operations = await files.prepareTransaction(operationsIn(folder, TANGLE));
  const mend = intercept((call, name, [, to]) =>
    name === 'rename' && to === join(folder, 'b')
      ? Promise.reject(injected())
      : name === 'link'
        ? refuseLinks()
        : call(),
  );
  try {
    for (const attempt of ['executeTransaction', 'rollbackTransaction']) {
      const { cause, left } = await failureOf(files[attempt](operations));
      expect([cause.code, left.map(({ path }) => path)]).toEqual(['EIO', [join(folder, 'b')]]);
      expect(fs.readFileSync(left[0].keptAt, 'utf8')).toEqual('second');
    }
  } finally {
    mend();
  }
  await files.rollbackTransaction(operations);
  expect(treeOf(folder)).toEqual(before);
});

tap.test('a journal folder that cannot be made is a clear error before anything changes', async () => {
  const { folder, before } = setUp();
  const files = new SmartFsProviderDurable({ journalDirectory: join(folder, 'a', 'journal') });
  const { message } = await failureOf(commit(files, operationsIn(folder, TANGLE)));
  expect(message).toMatch(/^Cannot keep transaction journals in .* Give SmartFsProviderDurable a journalDirectory/);
  expect(treeOf(folder)).toEqual(before);
});

tap.test('a journal of version 1 is read, names the same working files, and is written the same', async (tools) => {
  tools.skipIf(WINDOWS, 'the sample has POSIX paths');
  const sample = fileURLToPath(new URL('../../formats/transaction-journal/version-1.json', import.meta.url));
  const journal = await readJournal(sample);
  expect(journal.changes.map((change) => [journal.state, change.path, change.existed, change.placed])).toEqual([
    ['applying', '/srv/data/a', true, '3:1700000000000000000'],
    ['applying', '/srv/data/gone', true, undefined],
  ]);
  expect(filesOf(journal, journal.changes[1]).kept).toEqual('/srv/data/.smartfs-018bcfe56800a1b2c3d4e5f6-1.old.tmp');
  const again = join(quickFolder(), 'again.journal');
  await writeJournal(again, journal);
  expect(JSON.parse(fs.readFileSync(again, 'utf8'))).toEqual(JSON.parse(fs.readFileSync(sample, 'utf8')));
});

export default tap.start();
