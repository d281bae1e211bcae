import { lookup } from 'mrmime';
import type { ObjectStore, PutResult, ResumeOptions } from '../../storage/index.js';
import { CliError, codeOf } from '../cli-error.js';
import type { Context } from '../context.js';
import { ENCRYPTED_METADATA, encrypt, isEncrypted, storedSize } from '../encryption/index.js';
import { CHECKSUM_FIELD, Checksum } from './checksum.js';
import { keyringOf } from './keyring-of.js';
import type { Uploaded, UploadOptions } from './transfer-options.js';

/** Up to this size a source is read once and held in memory. */
export const WHOLE_BYTES = 1024 * 1024;
const MAX_METADATA_BYTES = 2048;

/** The bytes as they are to be stored. */
export interface Content {
  body: Uint8Array | AsyncIterable<Uint8Array>;
  size?: number;
  /** Never that of an encrypted file's plaintext, which it would give away. */
  checksum?: string;
}

/** One source on its way to one key. */
export class Upload {
  readonly signal: AbortSignal | undefined;

  private constructor(
    readonly context: Context,
    readonly store: ObjectStore,
    /** The file, or undefined for a stream. */
    readonly path: string | undefined,
    readonly key: string,
    readonly options: UploadOptions,
    readonly encrypts: boolean,
  ) {
    this.signal = options.signal ?? context.io.signal;
  }

  static async plan(context: Context, path: string | undefined, key: string, options: UploadOptions): Promise<Upload> {
    const encrypts = options.encrypt ?? (await context.settings()).encrypt;
    return new Upload(context, await context.store(), path, key, options, encrypts);
  }

  async sendWhole(bytes: Uint8Array): Promise<Uploaded> {
    if (!this.encrypts) {
      return this.send({ body: bytes, size: bytes.length, checksum: new Checksum().update(bytes).digest() });
    }
    const body = await encrypt([bytes], await keyringOf(this.context));
    return this.send({ body, size: storedSize(bytes.length) });
  }

  async send({ body, size, checksum }: Content, key: string = this.key, resume?: ResumeOptions): Promise<Uploaded> {
    const { encrypt: _encrypt, isKeyGenerated: _generated, streamChecksum: _sum, onProgress, ...given } = this.options;
    const metadata = this.#metadata(checksum);
    let result: PutResult;
    try {
      result = await this.store.put(key, body, {
        ...given,
        contentType: given.contentType ?? this.#guessType(),
        metadata,
        size,
        resume,
        onProgress: onProgress && ((done) => onProgress(done, size)),
        signal: this.signal,
      });
    } catch (error) {
      const cause = codeOf(error) === 'SourceFailed' && (error as Error).cause;
      throw cause instanceof CliError ? cause : error;
    }
    return checksum && !metadata?.[CHECKSUM_FIELD] ? { ...result, checksum } : result;
  }

  #guessType(): string | undefined {
    if (this.encrypts || !this.store.capabilities.contentHeaders) return undefined;
    return (this.path && lookup(this.path)) || lookup(this.key);
  }

  /** Our own entries describe these very bytes, so any that came along from another object are dropped. */
  #metadata(checksum: string | undefined): Record<string, string> | undefined {
    const { metadata } = this.options;
    if (!this.store.capabilities.metadata) return metadata;
    const theirs = Object.entries(metadata ?? {}).filter(([name]) => {
      const lower = name.toLowerCase();
      return lower !== CHECKSUM_FIELD && !isEncrypted({ metadata: { [lower]: '' } });
    });
    const ours = Object.entries(this.encrypts ? ENCRYPTED_METADATA : checksum ? { [CHECKSUM_FIELD]: checksum } : {});
    const all = [...theirs, ...ours];
    return Object.fromEntries(Buffer.byteLength(all.flat().join('')) <= MAX_METADATA_BYTES ? all : theirs);
  }
}
