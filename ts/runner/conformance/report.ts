// What every output is drawn from, and what `--json` writes. docs/conformance-reports.md describes each field.

/** `known` is a listed difference that still fails. It is neither a pass nor a failure. */
export type CaseStatus = 'passed' | 'failed' | 'known' | 'skipped';

export type Tally = Record<CaseStatus, number>;

/** With `expected` and `actual`, the message says what was checked. Without them, it is the error. */
export interface Finding {
  message: string;
  expected?: string;
  actual?: string;
}

export interface CaseReport {
  /** With its group: `write.empty`. */
  id: string;
  group: string;
  rule: string;
  status: CaseStatus;
  /** Why it was skipped, or why the difference is known. */
  reason?: string;
  durationMs: number;
  findings: Finding[];
  /** The command that runs a failed case alone. */
  rerun?: string;
}

/** Times are in milliseconds. Requests and bytes are for one call, and only S3 has them. */
export interface TimingReport {
  id: string;
  operation: string;
  p50: number;
  p95: number;
  p99?: number;
  throughput?: { value: number; unit: string };
  samples: number[];
  requests?: number;
  requestBudget?: number;
  bytesSent?: number;
  bytesReceived?: number;
}

export interface ProviderReport {
  name: string;
  /** Absent if it could not be opened, since a malformed target may hold a secret anywhere. */
  target?: string;
  /** What the suite said beforehand that it would spend, and where. */
  plan?: string;
  counts: Tally;
  /** Empty if it could not be opened. */
  cases: CaseReport[];
  timings: TimingReport[];
}

export interface ConformanceReport {
  format: 'tstest-conformance';
  version: 1;
  ok: boolean;
  interrupted: boolean;
  startedAt: string;
  durationMs: number;
  seed: number;
  /** The flag that chose some of the cases. */
  filter?: string;
  environment: { tstest: string; node: string; platform: string };
  counts: Tally;
  /** What went wrong outside any case. */
  problems: string[];
  providers: ProviderReport[];
}
