import type { ISmartFsProvider } from '../provider.js';
import type { ICopyOptions, IFileStats, TEncoding, TFileMode } from '../types.js';
import { atomicWriteStream } from './atomic-write-stream.js';
import { refusal, requireCapability } from './refusal.js';
import { writeStreamWithMode } from './write-stream-with-mode.js';

/** One file. Options return the builder and hold for every later action on it. */
export class SmartFsFile {
  private readonly provider: ISmartFsProvider;
  private readonly path: string;
  private readonly settings: ICopyOptions & {
    encoding?: TEncoding;
    mode?: TFileMode;
    atomic?: boolean;
    chunkSize?: number;
  } = {};

  constructor(provider: ISmartFsProvider, path: string) {
    this.provider = provider;
    this.path = provider.normalizePath(path);
  }

  /** How strings are turned into bytes and back. Without one, `read` gives a Buffer and strings are UTF-8. */
  encoding(encoding: TEncoding): this {
    this.settings.encoding = encoding;
    return this;
  }

  /** The permissions that `write`, `append` and `writeStream` give the file. */
  mode(mode: TFileMode): this {
    this.settings.mode = mode;
    return this;
  }

  /** For `write` and `writeStream`: readers see the old content or the new, never a part. */
  atomic(): this {
    this.settings.atomic = true;
    return this;
  }

  /** The size of a stream's chunks, in bytes. */
  chunkSize(size: number): this {
    if (size !== undefined && !(Number.isSafeInteger(size) && size >= 0)) {
      throw refusal('EINVAL', `the chunk size for '${this.path}' must be a whole number of bytes, not ${size}`);
    }
    this.settings.chunkSize = size || undefined;
    return this;
  }

  preserveTimestamps(): this {
    this.settings.preserveTimestamps = true;
    return this;
  }

  /** `copy` and `move` replace an existing target, unless this is given false: then they fail with EEXIST. */
  overwrite(overwrite = true): this {
    this.settings.overwrite = overwrite;
    return this;
  }

  async read(): Promise<Buffer | string> {
    return await this.provider.readFile(this.path, { encoding: this.settings.encoding });
  }

  async write(content: string | Buffer): Promise<void> {
    const { encoding, mode, atomic } = this.settings;
    if (atomic) requireCapability(this.provider, 'supportsAtomic', this.path);
    if (mode !== undefined) requireCapability(this.provider, 'supportsPermissions', this.path);
    await this.provider.writeFile(this.path, content, { encoding, mode, atomic });
  }

  async append(content: string | Buffer): Promise<void> {
    const { encoding, mode } = this.settings;
    if (mode !== undefined) requireCapability(this.provider, 'supportsPermissions', this.path);
    await this.provider.appendFile(this.path, content, { encoding, mode });
  }

  async readStream(): Promise<ReadableStream<Uint8Array>> {
    requireCapability(this.provider, 'supportsStreaming', this.path);
    return await this.provider.createReadStream(this.path, { chunkSize: this.settings.chunkSize });
  }

  async writeStream(): Promise<WritableStream<Uint8Array>> {
    requireCapability(this.provider, 'supportsStreaming', this.path);
    const { provider, path } = this;
    const { mode, atomic, chunkSize } = this.settings;
    if (atomic) requireCapability(provider, 'supportsAtomic', path);
    if (mode !== undefined) requireCapability(provider, 'supportsPermissions', path);
    return await (atomic ? atomicWriteStream : writeStreamWithMode)(provider, path, { mode, chunkSize });
  }

  async copy(targetPath: string): Promise<void> {
    const { preserveTimestamps, overwrite } = this.settings;
    const target = this.provider.normalizePath(targetPath);
    if (overwrite === false) await this.refuseExisting(target);
    await this.provider.copyFile(this.path, target, { preserveTimestamps, overwrite });
  }

  async move(targetPath: string): Promise<void> {
    const { preserveTimestamps, overwrite } = this.settings;
    const target = this.provider.normalizePath(targetPath);
    if (overwrite === false) await this.refuseExisting(target);
    // A provider that moves by copying and deleting would lose the file.
    if (target === this.path) await this.stat();
    else await this.provider.moveFile(this.path, target, { preserveTimestamps, overwrite });
  }

  async delete(): Promise<void> {
    await this.provider.deleteFile(this.path);
  }

  async exists(): Promise<boolean> {
    return await this.provider.fileExists(this.path);
  }

  async stat(): Promise<IFileStats> {
    return await this.provider.fileStat(this.path);
  }

  getPath(): string {
    return this.path;
  }

  /** Not every provider written for the published package honours `overwrite`. */
  private async refuseExisting(target: string): Promise<void> {
    if (await this.provider.fileExists(target))
      throw refusal('EEXIST', `file already exists, '${this.path}' -> '${target}'`);
  }
}
