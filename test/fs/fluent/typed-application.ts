// Only type-checked, once as it is and once with the import of `library` changed to tstest-kit/fs.
import type * as published from '@push.rocks/smartfs';
import * as library from '@push.rocks/smartfs';

type TSame<A, B> = [A, B] extends [B, A] ? true : false;
/** The members of the published class that are missing, or that refuse arguments which it takes. */
type TBroken<TTheirs, TOurs> = {
  [TKey in keyof TTheirs]: TKey extends keyof TOurs
    ? TTheirs[TKey] extends (...args: infer TArgs) => infer TResult
      ? TOurs[TKey] extends (...args: TArgs) => TResult extends Promise<unknown> ? Promise<unknown> : unknown
        ? never
        : TKey
      : never
    : TKey;
}[keyof TTheirs];

export const members: TSame<
  | TBroken<published.SmartFs, library.SmartFs>
  | TBroken<published.SmartFsFile, library.SmartFsFile>
  | TBroken<published.SmartFsDirectory, library.SmartFsDirectory>
  | TBroken<published.SmartFsTransaction, library.SmartFsTransaction>
  | TBroken<published.SmartFsWatcher, library.SmartFsWatcher>
  | TBroken<published.SmartFsActiveWatcher, library.SmartFsActiveWatcher>,
  never
> = true;

type TAllTrue<T extends true[]> = T;

export type TTypes = TAllTrue<
  [
    TSame<published.ISmartFsProvider, library.ISmartFsProvider>,
    TSame<published.IProviderCapabilities, library.IProviderCapabilities>,
    TSame<published.TWatchCallback, library.TWatchCallback>,
    TSame<published.IWatcherHandle, library.IWatcherHandle>,
    TSame<published.TEncoding, library.TEncoding>,
    TSame<published.TFileMode, library.TFileMode>,
    TSame<published.IFileStats, library.IFileStats>,
    TSame<published.IDirectoryEntry, library.IDirectoryEntry>,
    TSame<published.TWatchEventType, library.TWatchEventType>,
    TSame<published.IWatchEvent, library.IWatchEvent>,
    TSame<published.TTransactionOperationType, library.TTransactionOperationType>,
    TSame<published.ITransactionOperation, library.ITransactionOperation>,
    TSame<published.IReadOptions, library.IReadOptions>,
    TSame<published.IWriteOptions, library.IWriteOptions>,
    TSame<published.IStreamOptions, library.IStreamOptions>,
    TSame<published.ICopyOptions, library.ICopyOptions>,
    TSame<published.IListOptions, library.IListOptions>,
    TSame<published.IWatchOptions, library.IWatchOptions>,
  ]
>;

export const providers: published.ISmartFsProvider[] = [
  new library.SmartFsProviderNode(),
  new library.SmartFsProviderMemory(),
];

class Logged extends library.SmartFsProviderNode {
  override readFile(path: string, options?: library.IReadOptions): Promise<Buffer | string> {
    return super.readFile(path, options);
  }
}

export async function application(custom: published.ISmartFsProvider): Promise<unknown[]> {
  const fs = new library.SmartFs(custom);
  fs.provider = new Logged();
  (fs.provider as library.SmartFsProviderMemory).clear();

  const file: library.SmartFsFile = fs.file('a').encoding('hex').mode(0o600).atomic().chunkSize(1).overwrite();
  const content: string | Buffer = await file.preserveTimestamps().read();
  await (await file.readStream()).pipeTo(await new library.SmartFsFile(custom, 'b').writeStream());

  const directory: library.SmartFsDirectory = fs
    .directory('d')
    .recursive()
    .includeStats()
    .applyFilter()
    .overwrite(false);
  const entries: library.IDirectoryEntry[] = await directory.filter((entry) => (entry.stats?.size ?? 0) > 1).list();
  const hash: string = await directory.onConflict('replace').treeHash({ algorithm: 'md5' });
  const stats: library.IFileStats[] = [await file.stat(), await directory.stat()];

  const transaction: library.SmartFsTransaction = fs
    .transaction()
    .file('a')
    .write(content, 'utf8')
    .file('a')
    .append('');
  await transaction.file('a').copy('b').file('b').move('c').file('c').delete().commit();
  const operations: readonly library.ITransactionOperation[] = transaction.getOperations();

  const watch: library.SmartFsWatcher = fs.watch('d').filter((path) => path.endsWith('.ts'));
  const watcher: library.SmartFsActiveWatcher = await watch.onAll(async (event) => console.log(event.type)).start();
  await watcher.stop();
  return [entries, hash, stats, operations, fs.getCapabilities().supportsWatch];
}
