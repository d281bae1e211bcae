/** Choices made on the command line that the test file has to carry out itself. */
export interface HostOptions {
  /** Run only tests that carry one of these tags. */
  tags?: string[];
  /** Run only tests whose full name matches this regular expression source. */
  grep?: string;
  /** Skip the remaining tests of the file after its first failure. */
  bail?: boolean;
  /** Treat `tap.only` as a failure. */
  forbidOnly?: boolean;
  /** Replace a stored snapshot that differs, instead of failing. */
  updateSnapshots?: boolean;
  /** Fail on a snapshot that is not stored yet, instead of recording it. */
  forbidNewSnapshots?: boolean;
}

/**
 * What a runner leaves on `globalThis` before it loads a test file. Without one, the file prints TAP on stdout.
 * A runner that loads several files into one process installs a new object for each.
 */
export interface TestHost {
  /** The absolute path of the test file. */
  readonly file: string;
  readonly options: HostOptions;
  /** This file's stored snapshots: serialised values by name. */
  readonly snapshots: Readonly<Record<string, string>>;
  /** Sends protocol lines, apart from whatever the test prints. They survive a crash that follows at once. */
  send(lines: string[]): void;
  /** Says that every test and hook has ended. The host then looks for what was left open and ends the file. */
  finish(): void;
}

/** The key of the `TestHost` on `globalThis`. */
export const HOST_KEY: unique symbol = Symbol.for('tstest-kit.host.1');
