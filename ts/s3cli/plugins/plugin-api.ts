import type { ObjectStore, Provider, S3Credentials, StorageError, StoreConfig } from '../../storage/index.js';

/** A plugin module's default export. Within one `apiVersion`, these types only ever gain members. */
export interface S3cliPlugin {
  apiVersion: 1;
  /** For messages. */
  name: string;
  /** By the word after `s3cli`. */
  commands?: Record<string, PluginCommand>;
  /** By the value of the `provider` setting. */
  providers?: Record<string, PluginProvider>;
  /** By the value of `-o`. */
  formatters?: Record<string, PluginFormatter>;
  hooks?: PluginHooks;
}

export interface PluginCommand {
  description: string;
  /** As in a usage line: `<file> [more...]`. */
  arguments?: string;
  /** Descriptions by flags: `{ '-d, --depth <n>': 'how deep to go' }`. */
  options?: Record<string, string>;
  run(call: CommandCall, context: PluginContext): void | Promise<void>;
}

/** A parsed command line. Changing it changes nothing. */
export interface CommandCall {
  /** The full name, whichever alias was typed: `push`, `bucket create`. */
  command: string;
  /** As typed: a folder or a glob is not expanded. */
  args: string[];
  /** The command's own flags in camel case, with their defaults. */
  options: Record<string, unknown>;
}

export interface CommandOutcome extends CommandCall {
  exitCode: number;
  /** What `--json` prints, if the command got as far as a result. */
  result?: unknown;
}

/** Hooks run in the order of the config file, around every command but `config`, `login` and `serve`. */
export interface PluginHooks {
  /** Refuses the command by throwing, best with `context.fail`. */
  before?(call: CommandCall, context: PluginContext): void | Promise<void>;
  /** Also runs after a failure, a refusal and Ctrl+C. */
  after?(outcome: CommandOutcome, context: PluginContext): void | Promise<void>;
}

/** Turns a result, as `--json` would print it, into text. */
export type PluginFormatter = (result: unknown) => string | Promise<string>;

/** Gives a provider of its own, or the config of a built-in one, such as `{ provider: 's3', … }`. */
export type PluginProvider = (
  settings: PluginProviderSettings,
  kit: { StorageError: typeof StorageError },
) => Provider | StoreConfig | Promise<Provider | StoreConfig>;

/** The profile's values, after flags and variables. */
export interface PluginProviderSettings {
  endpoint?: string;
  region?: string;
  bucket?: string;
  prefix?: string;
  path?: string;
  credentials?: S3Credentials;
  /** The entries of the profile's `options` table. */
  [option: string]: unknown;
}

/** A bar on a terminal's stderr. Elsewhere the calls do nothing. */
export interface PluginProgress {
  setTotal(total: number): void;
  setProgress(current: number): void;
  setMessage(message: string): void;
  finish(): void;
}

export interface PluginContext {
  readonly cwd: string;
  readonly home: string;
  readonly env: Readonly<Record<string, string | undefined>>;
  /** Aborted by Ctrl+C. */
  readonly signal: AbortSignal;
  /** The profile's store, which s3cli closes. It neither encrypts nor decrypts, and shows the keys below `.s3cli/`. */
  store(): Promise<ObjectStore>;
  /** Stores a file, encrypted if the profile says so. It gets no ID. */
  upload(path: string, key: string): Promise<void>;
  /** Saves an object, decrypted, whole or not at all. */
  download(key: string, path: string, options?: { overwrite?: boolean }): Promise<void>;
  /** An object's bytes, decrypted. */
  read(key: string): AsyncIterable<Uint8Array>;
  /** Prints a command's result, once: `result` under `--json` or `-o`, and otherwise the lines, made safe for a terminal. */
  print(result: unknown, lines: readonly string[]): Promise<void>;
  /** A line for people, on stderr. */
  note(text: string): void;
  warn(text: string): void;
  /** Counts bytes by default. */
  progress(label: string, options?: { unit?: 'bytes' | 'files' }): PluginProgress;
  /** Throws an error in s3cli's own form. `help` says what to do next. */
  fail(message: string, help: string): never;
}
