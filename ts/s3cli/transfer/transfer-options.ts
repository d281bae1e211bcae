export interface TransferOptions {
  /** The context's own signal by default. */
  signal?: AbortSignal;
  /** Told how many bytes are done, and of how many where that is known. */
  onProgress?(done: number, total: number | undefined): void;
}
