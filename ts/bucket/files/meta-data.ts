import { type ObjectStore, StorageError } from '../../storage/index.js';
import { storeOf } from '../deferred-store.js';
import { ignoring } from './failures.js';
import { File } from './file.js';
import { type IFileTypeResult, SAMPLE_BYTES, typeByBytes, typeByName } from './file-type.js';
import { type JsonData, toJson } from './json.js';
import { actFor, callerOf, checkLock, isLocked, releaseLock, takeLock } from './locks.js';
import { type Fields, isSidecarKey, readSidecar, sidecarKey, updateSidecar } from './sidecar.js';

/** A file's custom values and its lock. Nothing is cached, and it follows its `File` when that moves. */
export class MetaData {
  /** Whether the file has a sidecar, even an empty one. */
  static async hasMetaData({ file }: { file: File }): Promise<boolean> {
    const key = file.getBasePath();
    if (isSidecarKey(key)) return false;
    const { store } = file.parentDirectoryRef.bucketRef;
    return (await store.exists(sidecarKey(key)).catch(ignoring('InvalidKey'))) ?? false;
  }

  /** Creates an empty sidecar if there is none, and the credentials may write. */
  static async createForFile({ file }: { file: File }): Promise<MetaData> {
    const metaData = new MetaData();
    metaData.fileRef = file;
    await updateSidecar(await metaData.#store(), metaData.#key, ({ etag }) =>
      etag === undefined ? {} : undefined,
    ).catch(ignoring('AccessDenied'));
    return metaData;
  }

  /** The file that this describes. */
  fileRef!: File;
  #assignedFile: File | undefined;

  /** The sidecar. Writing it as a file replaces all of it, and can lose a concurrent update. */
  get metadataFile(): File {
    if (this.#assignedFile) return this.#assignedFile;
    const { parentDirectoryRef, name } = this.fileRef;
    const file = new File({ directoryRefArg: parentDirectoryRef, fileName: sidecarKey(name) });
    actFor(this.fileRef, file);
    return file;
  }

  set metadataFile(file: File) {
    this.#assignedFile = file;
  }

  /** By extension, unless only `useMagicBytes` is set. */
  async getFileType(options?: {
    useFileExtension?: boolean;
    useMagicBytes?: boolean;
  }): Promise<IFileTypeResult | undefined> {
    const { useMagicBytes = false, useFileExtension = !useMagicBytes } = options ?? {};
    if (useFileExtension) return typeByName(this.fileRef.name);
    if (useMagicBytes) return typeByBytes(await this.fileRef.getMagicBytes({ length: SAMPLE_BYTES }));
    throw new StorageError('InvalidArgument', 'useFileExtension and useMagicBytes cannot both be false.');
  }

  async getSizeInBytes(): Promise<number> {
    return (await (await this.#store()).head(this.#key)).size;
  }

  /** Stores a value as JSON. Concurrent updates of other keys are kept. Undefined deletes the key. */
  async storeCustomMetaData<T = JsonData>({ key, value }: { key: string; value: T }): Promise<void> {
    const name = fieldName(key);
    const stored: unknown = value === undefined ? undefined : JSON.parse(toJson(key, value));
    await updateSidecar(await this.#store(), this.#key, ({ fields }) => {
      checkLock(this.#key, fields, callerOf(this.fileRef));
      return stored === undefined && !(name in fields) ? undefined : { ...fields, [name]: stored };
    });
  }

  /** Undefined if there is no such key. */
  async getCustomMetaData<T = JsonData>({ key }: { key: string }): Promise<T> {
    const name = fieldName(key);
    return (await this.#read())[name] as T;
  }

  deleteCustomMetaData({ key }: { key: string }): Promise<void> {
    return this.storeCustomMetaData({ key, value: undefined });
  }

  /** As `File.lock`, with a label and a time in milliseconds since 1970. */
  async setLock({ lock, expires }: { lock: string; expires: number }): Promise<void> {
    if (typeof lock !== 'string' || lock === '' || !Number.isFinite(expires)) {
      const message = 'setLock needs `lock`, a non-empty label, and `expires`, in milliseconds since 1970.';
      throw new StorageError('InvalidArgument', message, { key: this.#key });
    }
    await takeLock(await this.#store(), this.#key, callerOf(this.fileRef), lock, () => expires);
  }

  /** As `File.unlock`. */
  async removeLock(options?: { force: boolean }): Promise<void> {
    return releaseLock(await this.#store(), this.#key, callerOf(this.fileRef), options?.force === true);
  }

  /** Whether anyone, the caller included, holds a lock that has not expired. */
  async checkLocked(): Promise<boolean> {
    return isLocked(await this.#read());
  }

  /** The stored lock, expired or not. Both values are undefined if there is none. */
  async getLockInfo(): Promise<{ lock: string; expires: number }> {
    const { lock, lockExpires } = await this.#read();
    return { lock: lock as string, expires: lockExpires as number };
  }

  #store(): Promise<ObjectStore> {
    return storeOf(this.fileRef.parentDirectoryRef.bucketRef);
  }

  get #key(): string {
    return this.fileRef.getBasePath();
  }

  async #read(): Promise<Fields> {
    const { fields, obstacle } = await readSidecar(await this.#store(), this.#key);
    if (obstacle) throw obstacle;
    return fields;
  }
}

function fieldName(key: string): string {
  if (typeof key === 'string') return `custom_${key}`;
  throw new StorageError('InvalidArgument', `A metadata key must be a string, not ${typeof key}.`);
}
