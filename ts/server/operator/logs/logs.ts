import { ConfigError } from '../../check-config.js';
import type { LogSettings, Settings } from '../../config.js';
import type { LogLevel } from '../../config-shape.js';
import type { AnsweredRequest } from '../../http/index.js';
import { formatLine, type LogFields } from './format-line.js';
import type { RotatingFile } from './rotating-file.js';

type Sink = (line: string) => void;

const RANK: Record<LogLevel, number> = { error: 0, warn: 1, info: 2, debug: 3 };

/** A server's three logs: its own, the error log and the access log. Each is written only if it is configured. */
export class Logs {
  readonly #settings: LogSettings;
  readonly #files = new Map<string, RotatingFile>();
  #main?: { usual: Sink; problems: Sink };
  #errors?: Sink;
  #access?: (answered: AnsweredRequest) => void;

  private constructor(settings: LogSettings) {
    this.#settings = settings;
  }

  /** Throws a ConfigError for a file that cannot be written. */
  static async open({ logging, silent }: Settings): Promise<Logs> {
    const logs = new Logs(logging);
    if (!logging.enabled) return logs;
    try {
      await logs.#openSinks(silent);
    } catch (error) {
      logs.close();
      throw error;
    }
    return logs;
  }

  /** Give no field that could hold a secret: no header, and no URL of a request. */
  write(level: LogLevel, message: string, fields: LogFields = {}): void {
    const isProblem = RANK[level] <= RANK.warn;
    const main = RANK[level] <= RANK[this.#settings.level] ? this.#main?.[isProblem ? 'problems' : 'usual'] : undefined;
    const errors = isProblem && this.#errors !== main ? this.#errors : undefined;
    if (!main && !errors) return;
    const line = formatLine(this.#settings.format, level, message, fields);
    main?.(line);
    errors?.(line);
  }

  request(answered: AnsweredRequest): void {
    this.#access?.(answered);
    const failed = answered.status === 500 && !answered.faulted;
    if (!failed && this.#settings.level !== 'debug') return;
    const { id, method, operation, bucket, key, status, error, duration } = answered;
    const milliseconds = Number(duration.toFixed(1));
    const fields = { id, method, operation, bucket, key, status, code: error, milliseconds };
    if (failed) this.write('error', 'Request failed', fields);
    else this.write('debug', 'Request', fields);
  }

  close(): void {
    for (const file of this.#files.values()) file.close();
  }

  async #openSinks(silent: boolean): Promise<void> {
    const { path, stream, accessLog, errorLog } = this.#settings;
    const toStream: Sink | undefined = stream && ((line) => void stream.write(`${line}\n`));
    const stdout: Sink | undefined = silent ? undefined : (toStream ?? ((line) => console.log(line)));
    const stderr: Sink | undefined = silent ? undefined : (toStream ?? ((line) => console.error(line)));
    const file = await this.#openFile('logging.path', path, stderr);
    const [usual, problems] = [file ?? stdout, file ?? stderr];
    if (usual && problems) this.#main = { usual, problems };
    if (errorLog) this.#errors = (await this.#openFile('logging.errorLog.path', errorLog.path, stderr)) ?? stderr;
    if (!accessLog) return;
    const sink = (await this.#openFile('logging.accessLog.path', accessLog.path, stderr)) ?? stdout;
    const { accessLine } = await import('./access-line.js');
    this.#access = sink && ((answered) => sink(accessLine(answered)));
  }

  async #openFile(setting: string, path: string | undefined, stderr?: Sink): Promise<Sink | undefined> {
    if (path === undefined) return undefined;
    const { RotatingFile } = await import('./rotating-file.js');
    const { format, rotation } = this.#settings;
    const onError = (problem: string, error: unknown): void =>
      stderr?.(formatLine(format, 'error', problem, { path, error }));
    try {
      const file = this.#files.get(path) ?? new RotatingFile(path, rotation, onError);
      this.#files.set(path, file);
      return file.write;
    } catch (cause) {
      const { code } = cause as NodeJS.ErrnoException;
      throw new ConfigError(setting, `names the file ${path}, which cannot be written (${code})`, { cause });
    }
  }
}
