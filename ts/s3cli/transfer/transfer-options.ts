import type { PutOptions, PutResult } from '../../storage/index.js';

export interface TransferOptions {
  /** The context's own signal by default. */
  signal?: AbortSignal;
  /** Told how many of the stored bytes are done, and of how many where that is known. */
  onProgress?(done: number, total: number | undefined): void;
}

/** What else `put` takes, such as conditions and metadata, is passed on. The content type follows the extension by default. */
export interface UploadOptions extends TransferOptions, Omit<PutOptions, 'size' | 'resume' | 'onProgress'> {
  /** The profile's setting by default. */
  encrypt?: boolean;
  /** The key was made up for this run. An interrupted upload of the same source goes on under its own key instead. */
  isKeyGenerated?: boolean;
  /** Of a stream whose bytes are known ahead. Without it a long stream's checksum comes too late for its metadata. */
  streamChecksum?: string;
}

/** `size` is what the store holds, as a listing shows it. */
export interface Uploaded extends PutResult {
  /** Present where the object's metadata could not take the checksum. Keep it with the etag, for `ReadOptions`. */
  checksum?: string;
}
