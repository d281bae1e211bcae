import { once } from 'node:events';
import { SmartFs, SmartFsProviderMemory } from '../../../ts/fs/index.js';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { onScopeEnd } from '../../../ts_tapbundle/tap/index.js';
import { ALL, codeOf, OURS, onProviders } from './on-every-provider.js';

onProviders(ALL, 'a transaction runs its operations in order', async ({ fs, at, fill, contents }) => {
  await fill({ stale: 'x', log: 'one', 'backup/': '' });
  const transaction = fs.transaction().file(at('a')).write('4b6974', 'hex').file(at('log')).append(' two');
  transaction.file(at('a')).copy(at('backup/a'));
  transaction.file(at('a')).move(at('b'));
  transaction.file(at('stale')).delete();
  expect(transaction.getOperations().map(({ type }) => type)).toEqual(['write', 'append', 'copy', 'move', 'delete']);
  await transaction.commit();
  expect(await contents()).toEqual({ log: 'one two', 'backup/a': 'Kit', b: 'Kit' });
  expect([transaction.isCommitted(), transaction.isRolledBack()]).toEqual([true, false]);
  await expect(transaction.commit()).rejects.toThrow('Transaction already committed');
  await expect(transaction.rollback()).rejects.toThrow('Cannot rollback a committed transaction');
  expect(() => transaction.file(at('b')).delete()).toThrow('Cannot add operations to a committed transaction');
});

onProviders(ALL, 'a failed transaction is undone and rejects with the cause', async ({ fs, at, fill, contents }) => {
  await fill({ a: 'old' });
  const transaction = fs
    .transaction()
    .file(at('a'))
    .write('new')
    .file(at('b'))
    .write('new')
    .file(at('missing'))
    .delete();
  expect(await codeOf(transaction.commit())).toEqual('ENOENT');
  expect([await contents(), transaction.isRolledBack()]).toEqual([{ a: 'old' }, true]);
  await expect(transaction.commit()).rejects.toThrow('Cannot commit a rolled back transaction');
});

onProviders(
  ['memory'],
  'a transaction runs once, and a rollback before it changes nothing',
  async ({ fs, at, contents }) => {
    const transaction = fs.transaction().file(at('log')).append('once');
    const outcomes = await Promise.all([codeOf(transaction.commit()), codeOf(transaction.commit())]);
    expect(outcomes).toEqual(['no error', 'Cannot commit a running transaction']);
    await fs.transaction().file(at('log')).delete().rollback();
    expect(await contents()).toEqual({ log: 'once' });
  },
);

onProviders(
  ['published memory'],
  'a rollback that fails reports both errors and can be retried',
  async ({ fs, provider, at }) => {
    provider.executeTransaction = () => Promise.reject(new Error('disk full'));
    provider.rollbackTransaction = () => Promise.reject(new Error('offline'));
    const transaction = fs.transaction().file(at('a')).write('new');
    await expect(transaction.commit()).rejects.toThrow(/disk full.*could not be undone.*offline/);
    expect(transaction.isRolledBack()).toEqual(false);
    delete provider.rollbackTransaction;
    await transaction.rollback();
    expect(transaction.isRolledBack()).toEqual(true);
  },
);

/** Starts a watch, and gives a function that makes a change and waits for the handler of the expected type. */
async function watching(builder) {
  const waiting = new Map();
  const heard = (type) => (event) => waiting.get(`${type} ${event.path}`)?.(event);
  const watcher = await builder.onAdd(heard('add')).onChange(heard('change')).onDelete(heard('delete')).start();
  onScopeEnd(() => watcher.stop());
  return async (type, path, change) => {
    const event = new Promise((resolve) => waiting.set(`${type} ${path}`, resolve));
    await change();
    expect(await event).toMatchObject({ type, path });
  };
}

onProviders(OURS, 'a watch on a file reports its changes', async ({ fs, file, at }) => {
  await file('config').write('one');
  const expectEvent = await watching(fs.watch(at('config')));
  await expectEvent('change', at('config'), () => file('config').write('second'));
});

for (const [kind, filter] of [
  ['glob', '*.ts'],
  ['RegExp', /\.ts$/g],
  ['function', (path) => path.endsWith('.ts')],
]) {
  onProviders(OURS, `a recursive watch with a ${kind} reports each type of event`, async ({ fs, file, at, fill }) => {
    await fill({ 'lib/old.ts': '1', 'lib/gone.ts': '1' });
    const paths = new Set();
    const builder = fs.watch(at()).recursive().filter(filter).debounce(5);
    const expectEvent = await watching(builder.onAll((event) => void paths.add(event.path)));
    await file('lib/skipped.md').write('1');
    await expectEvent('add', at('lib/new.ts'), () => file('lib/new.ts').write('1'));
    await expectEvent('change', at('lib/old.ts'), () => file('lib/old.ts').write('22'));
    await expectEvent('delete', at('lib/gone.ts'), () => file('lib/gone.ts').delete());
    expect([paths.has(at('lib/new.ts')), paths.has(at('lib/skipped.md'))]).toEqual([true, false]);
  });
}

onProviders(
  ['memory', 'published memory'],
  'debounce keeps the last of a burst, and stop drops it',
  async ({ fs, file, at }) => {
    await file('a').write('');
    const sizes = [];
    const stopped = await fs
      .watch(at())
      .debounce(1)
      .onAll(() => void sizes.push('after stop'))
      .start();
    const expectEvent = await watching(
      fs
        .watch(at())
        .debounce(10)
        .onChange((event) => void sizes.push(event.stats.size)),
    );
    await expectEvent('change', at('a'), async () => {
      for (const text of ['1', '22', '333']) await file('a').write(text);
      await stopped.stop();
    });
    expect(sizes).toEqual([3]);
  },
);

onProviders(['memory'], 'a debounced handler that throws gives a warning', async ({ fs, file, at }) => {
  const warning = once(process, 'warning');
  const watcher = await fs
    .watch(at())
    .debounce(1)
    .onAdd(() => Promise.reject(new Error('handler broke')))
    .start();
  await file('a').write('');
  expect((await warning)[0].message).toMatch(/carries on: handler broke/);
  await watcher.stop();
});

tap.test('a capability that the provider lacks is refused by name, and nothing is written', async () => {
  const provider = new SmartFsProviderMemory();
  for (const name of Object.keys(provider.capabilities)) provider.capabilities[name] = false;
  const fs = new SmartFs(provider);
  const cases = [
    ['atomic writes', () => fs.file('/a').atomic().write('')],
    ['permissions', () => fs.file('/a').mode(0o600).write('')],
    ['permissions', () => fs.file('/a').mode(0).append('')],
    ['permissions', () => fs.directory('/d').mode(0o700).create()],
    ['streams', () => fs.file('/a').readStream()],
    ['streams', () => fs.file('/a').writeStream()],
    ['transactions', () => fs.transaction().file('/a').write('').commit()],
    ['file watching', async () => fs.watch('/')],
  ];
  for (const [feature, call] of cases) {
    await expect(call()).rejects.toThrow(`ENOTSUP: Provider 'memory' does not support ${feature}`);
  }
  expect(await fs.directory('/').list()).toEqual([]);
  expect([fs.getProviderName(), fs.getCapabilities().supportsWatch]).toEqual(['memory', false]);
});

tap.test('the memory provider is cleared through the instance, and a missing provider is named', async () => {
  const fs = new SmartFs(new SmartFsProviderMemory());
  await fs.file('/any/depth/file').write('text');
  fs.provider.clear();
  expect(await fs.file('/any/depth/file').exists()).toEqual(false);
  expect(() => new SmartFs(SmartFsProviderMemory)).toThrow('needs an instance of a provider');
});

export default tap.start();
