import { HOST_KEY, type PaceOrder, type PaceReport, type TestHost } from '../../../ts_tapbundle_protocol/index.js';
import { exit, receive, send } from './channel.js';
import { Frame, GRACE_MS } from './frames.js';
import type { Job } from './job.js';
import { describeOpenHandles } from './open-handles.js';

const startTimer = setTimeout;
const stopTimer = clearTimeout;
const { parse, stringify } = JSON;

function endLingering(): void {
  send(Frame.warning, `Left open after the last test: ${describeOpenHandles()}. The process was ended.`);
  exit();
}

/** What tapbundle reports to while one file runs. */
export class FileHost implements TestHost {
  readonly file: string;
  readonly options: Job['options'];
  readonly snapshots: Job['snapshots'];
  /** Whether `tap.start()` has been called, and whether its tests have all ended. */
  started = false;
  finished = false;
  private startedThread = false;
  private timer?: NodeJS.Timeout;

  constructor({ file, options, snapshots }: Job) {
    this.file = file;
    this.options = options;
    this.snapshots = snapshots;
  }

  install(): void {
    Reflect.set(globalThis, HOST_KEY, this);
    process.argv[1] = this.file;
    if (!this.options.paced) return;
    process.on('worker', () => {
      this.startedThread = true;
    });
  }

  send(lines: string[]): void {
    this.started ||= lines[0]?.startsWith('1..');
    send(Frame.protocol, lines.join('\n'));
  }

  finish(): void {
    this.finished = true;
    // A timer that does not hold the process open fires only if something else does. The second one counts no timer of ours.
    this.timer = startTimer(() => startTimer(endLingering, 0).unref(), GRACE_MS).unref();
  }

  /** Blocks, so that not even a timer of this process runs while another is being timed. */
  pace(report: PaceReport): PaceOrder {
    send(
      Frame.pace,
      stringify(this.startedThread && report.type === 'timed' ? { ...report, startedThread: true } : report),
    );
    this.startedThread = false;
    return parse(receive());
  }

  /** Stops looking for what the file left open. */
  release(): void {
    stopTimer(this.timer);
  }
}
