/** The version of the ⟦TSTEST:…⟧ extension that this package writes. */
export const PROTOCOL_VERSION = '2.0.0';

/** A quantity that a test recorded with `tools.metric`. */
export interface Metric {
  name: string;
  value: number;
  unit: string;
  /** Marks a value that varies from run to run, such as a time. Any other is exact. */
  exact?: false;
  /** Marks a value of which more is better. Of any other, less is. */
  better?: 'higher';
}

/** One process's timings of one benchmark. */
export interface Measurement {
  /** Milliseconds a call, in the order taken. Each is the mean of one batch. */
  samples: number[];
  /** Calls in a batch. */
  batchSize: number;
  /** Milliseconds that a fixed workload took between the samples, which tells how fast the machine was. */
  reference: number[];
}

/** What is known about a test beyond its verdict. Readers pass on keys they do not know. */
export interface TestMetadata {
  /** Whole milliseconds spent in the last attempt's test function, without its hooks. */
  time?: number;
  /** How many attempts failed before the reported one. */
  retry?: number;
  tags?: string[];
  file?: string;
  /** Skipped because a filter or `only` chose other tests. */
  filtered?: boolean;
  metrics?: Metric[];
  /** Registered with `tap.bench`, whether or not it was measured. */
  benchmark?: boolean;
  measurement?: Measurement;
  [key: string]: unknown;
}

export interface Directive {
  type: 'skip' | 'todo';
  reason?: string;
}

export interface TestResult {
  ok: boolean;
  testNumber?: number;
  description: string;
  directive?: Directive;
  metadata?: TestMetadata;
}

export interface Plan {
  start: number;
  end: number;
  /** Why there are no tests. Only an empty plan (`1..0`) has one. */
  skip?: string;
}

export interface ErrorInfo {
  message: string;
  name?: string;
  stack?: string;
  /** Already formatted, as is `actual`; the reader draws the difference. */
  expected?: string;
  actual?: string;
  cause?: ErrorInfo;
}

export interface ErrorReport {
  /** Absent when the failure belongs to the file. */
  testNumber?: number;
  error: ErrorInfo;
}

/** A serialised value for the runner to store. */
export interface Snapshot {
  name: string;
  value: string;
}

export interface TestEvent {
  eventType: string;
  /** Milliseconds since 1970. */
  timestamp: number;
  data: Record<string, unknown>;
}

export interface Pragma {
  name: string;
  enabled: boolean;
}

interface ContentByType {
  protocol: string;
  version: number;
  plan: Plan;
  test: TestResult;
  /** Belongs to the test before it. */
  metadata: TestMetadata;
  error: ErrorReport;
  snapshot: Snapshot;
  event: TestEvent;
  bailout: string;
  comment: string;
  pragma: Pragma;
  /** The text between `---` and `...`, without the block's indentation. Belongs to the test before it. */
  yaml: string;
  /** A line that is not TAP, exactly as it came. */
  output: string;
}

/** One thing that a TAP stream said. `depth` counts levels of subtests, and is absent at the top. */
export type ProtocolMessage = {
  [Type in keyof ContentByType]: { type: Type; content: ContentByType[Type]; depth?: number };
}[keyof ContentByType];
