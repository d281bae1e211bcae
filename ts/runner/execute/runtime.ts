import type { HostOptions, PaceOrder, PaceReport } from '../../../ts_tapbundle_protocol/index.js';
import type { PlannedFile } from '../discover/plan-files.js';
import type { Failure } from '../events.js';

/** Where a running file's reports go. */
export interface FileSink {
  /** One or more lines from tapbundle's own channel. */
  protocol(lines: string): void;
  /** Whatever the file printed, cut anywhere. */
  output(stream: 'stdout' | 'stderr', bytes: Uint8Array): void;
  fail(failure: Failure): void;
  warn(message: string): void;
  /** A paced benchmark has stopped, and stays so until `resume` is called. */
  paused?(report: PaceReport, resume: (order: PaceOrder) => void): void;
}

/** How a file ended. */
export type FileEnd =
  /** `idle` when the process ran out of things to do, rather than being told to exit. */
  | { type: 'exit'; code: number; idle?: boolean }
  | { type: 'signal'; signal: string }
  /** The runtime ended it, and has told the sink why. */
  | { type: 'failed' }
  | { type: 'skipped'; reason: string };

export interface FileInput {
  planned: PlannedFile;
  options: HostOptions;
  snapshots: Record<string, string>;
}

/** A file that is getting ready in the background. Exactly one of `run` and `discard` is called. */
export interface PreparedFile {
  /** Runs the file. On abort it ends all that the file started, and then resolves. */
  run(sink: FileSink, signal: AbortSignal): Promise<FileEnd>;
  discard(): Promise<void>;
  /** While it runs: the processes among which is the one that runs the file's code. */
  processIds?(): Promise<number[]>;
}

export interface Runtime {
  /** How many files may get ready ahead of their turn, if not one for each core. */
  readonly lookahead?: number;
  /** Starts the slow work for a file whose turn is near, without running any of the user's code. */
  prepare(input: FileInput): PreparedFile;
  /** Ends processes that outlive their files, after the last one and before coverage is read. */
  settle?(): Promise<void>;
  close(): Promise<void>;
}

/** Ends a file that cannot run. */
export function failFile(sink: FileSink, failures: Failure[]): FileEnd {
  for (const failure of failures) sink.fail(failure);
  return { type: 'failed' };
}
