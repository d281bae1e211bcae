import { tmpdir } from 'node:os';
import type { ISmartFsProvider } from '../../ts/fs/index.js';
import { type ObjectStore, openStore, StorageError } from '../../ts/storage/index.js';

/** A SmartFs provider, and where on it the suite may make its folder. */
export interface FileSystemTarget {
  fileSystem: ISmartFsProvider;
  /** By default the system's temporary folder if the provider has that, and otherwise `/`. */
  root?: string;
}

export interface FileSystemModule {
  createFileSystem(): ISmartFsProvider | FileSystemTarget | Promise<ISmartFsProvider | FileSystemTarget>;
}

type Closable = ISmartFsProvider & Partial<Record<'close' | 'shutdown', () => unknown>>;

const BUCKET = 'conformance';

/** The suite's own folder on a file system. It holds an fs store, and a folder for each case of `filesystem`. */
export class FileSystemMount {
  constructor(
    readonly provider: Closable,
    private readonly folder: string,
    readonly store: ObjectStore,
    readonly reopen: (bucket?: string) => Promise<ObjectStore>,
  ) {}

  folderOf(caseId: string): string {
    return this.provider.joinPath(this.folder, 'cases', caseId);
  }

  /** Without the random folder, a report reads the same from run to run. */
  shorten(text: string | undefined, caseId: string): string | undefined {
    return text?.replaceAll(this.folderOf(caseId), '.').replaceAll(this.folder, '…');
  }

  async unmount(): Promise<void> {
    try {
      await this.provider.deleteDirectory(this.folder, { recursive: true });
    } finally {
      await (this.provider.close ?? this.provider.shutdown)?.call(this.provider);
    }
  }
}

/** Anything but a SmartFs provider comes back as it is. */
export async function mountIfFileSystem<T>(opened: T, name: string): Promise<T | FileSystemMount> {
  const { fileSystem = opened, root } = Object(opened) as { fileSystem?: unknown; root?: string };
  if (!isFileSystem(fileSystem)) {
    if (fileSystem === opened) return opened;
    throw new StorageError('InvalidConfig', '"fileSystem" must be an instance of a SmartFs provider.');
  }
  const base = root ?? ((await fileSystem.directoryExists(tmpdir())) ? tmpdir() : '/');
  const folder = fileSystem.joinPath(base, name.replace(/\/$/, ''));
  const buckets = fileSystem.joinPath(folder, 'buckets');
  await fileSystem.createDirectory(fileSystem.joinPath(buckets, BUCKET), { recursive: true });
  const open = (bucket = BUCKET): Promise<ObjectStore> =>
    openStore({ provider: 'fs', root: buckets, bucket, fileSystem });
  return new FileSystemMount(fileSystem, folder, await open(), open);
}

function isFileSystem(value: unknown): value is ISmartFsProvider {
  return typeof (value as Partial<ISmartFsProvider> | undefined)?.listDirectory === 'function';
}
