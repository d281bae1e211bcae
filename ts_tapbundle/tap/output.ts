import type { ErrorInfo, HostOptions, Snapshot, TestResult } from '../../ts_tapbundle_protocol/index.js';

export type NumberedResult = TestResult & { testNumber: number };

/** Where a session's results go: to a runner, or to stdout. */
export interface Output {
  readonly options: HostOptions;
  /** Undefined where there is nobody to store them. */
  readonly snapshots: Readonly<Record<string, string>> | undefined;
  /** Called once, before any other method. */
  open(): void;
  plan(names: string[]): void;
  attemptStarted(testNumber: number, attempt: number): void;
  result(result: NumberedResult, errors: ErrorInfo[], snapshots: Snapshot[]): void;
  fileError(error: ErrorInfo): void;
  note(text: string): void;
  /** Says that what is left open is meant to be. It may also come after `finish`. */
  stop(): void;
  finish(): void;
}
