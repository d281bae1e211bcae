import type { ChildProcess } from 'node:child_process';
import { closeSync, copyFileSync, openSync, readFileSync, statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf } from '../cluster-error.js';
import { lastLines } from './last-lines.js';
import type { Launcher } from './programs.js';
import { clearTimeout, now, setTimeout } from './time.js';

const FIRST_DELAY = 1000;
const LONGEST_DELAY = 300_000;
/** A daemon that has run this long before it ends is started again at once. */
const SETTLED = 600_000;
const STOP_GRACE = 5000;
const MAX_LOG_BYTES = 16 * 2 ** 20;
/** A crash prints its backtrace several times after its cause. */
const QUOTED_FROM_LINES = 500;

/** One of Ceph's daemons, kept running by whoever calls `keepUp` now and then. */
export class Daemon {
  /** How often in a row it has ended unasked. */
  failures = 0;
  /** While true, `keepUp` leaves it down. */
  isHeld = false;
  readonly logFile: string;
  #child?: ChildProcess;
  #ended: Promise<void> = Promise.resolve();
  #notBefore = 0;

  constructor(
    readonly name: string,
    private readonly command: string[],
    private readonly launcher: Launcher,
    private readonly onFailure: (daemon: Daemon, how: string) => void,
  ) {
    this.logFile = join(launcher.directory, 'logs', `${name}.log`);
  }

  get pid(): number | undefined {
    return this.#child?.pid;
  }

  /** Starts it unless it runs, or failed too recently: each failure in a row doubles the wait. */
  keepUp(): void {
    if (this.#child) this.#trimLog();
    else if (!this.isHeld && now() >= this.#notBefore) this.#start();
  }

  /** Holds it down. With `SIGTERM` it is killed only if it lingers. */
  async stop(signal: 'SIGTERM' | 'SIGKILL' = 'SIGTERM'): Promise<void> {
    this.isHeld = true;
    this.#child?.kill(signal);
    const timer = setTimeout(() => this.#child?.kill('SIGKILL'), STOP_GRACE);
    await this.#ended;
    clearTimeout(timer);
  }

  lastWords(): string {
    return lastLines(readFileSync(this.logFile, 'utf8').split('\n').slice(-QUOTED_FROM_LINES).join('\n'));
  }

  #start(): void {
    const log = openSync(this.logFile, 'a', 0o600);
    try {
      this.#child = this.launcher.spawn([...this.command, '--foreground'], ['ignore', log, log]);
    } finally {
      closeSync(log);
    }
    const [child, startedAt] = [this.#child, now()];
    this.#ended = new Promise<string>((done) => {
      child
        .on('error', (error) => done(messageOf(error)))
        .once('exit', (code, signal) => done(signal ?? `code ${code}`));
    }).then((how) => {
      this.#child = undefined;
      if (this.isHeld) return;
      this.failures = now() - startedAt > SETTLED ? 1 : this.failures + 1;
      this.#notBefore = now() + Math.min(FIRST_DELAY * 2 ** (this.failures - 1), LONGEST_DELAY);
      this.onFailure(this, how);
    });
  }

  #trimLog(): void {
    if ((statSync(this.logFile, { throwIfNoEntry: false })?.size ?? 0) < MAX_LOG_BYTES) return;
    copyFileSync(this.logFile, `${this.logFile}.1`);
    truncateSync(this.logFile);
  }
}
