import { type ChildProcess, spawn } from 'node:child_process';
import type { Duplex } from 'node:stream';
import { CHANNEL_FD, encodeFrame, Frame, FrameReader, type FrameType } from '../worker/frames.js';
import { killGroup, killTree } from './kill-tree.js';
import type { FileEnd, FileSink } from './runtime.js';

export interface ChildOptions {
  cwd: string;
  env: NodeJS.ProcessEnv;
}

/** How long to wait for the end of a dead process's output, which a process that it left behind may hold open. */
const DRAIN_MS = 250;

const FRAME_HANDLERS: Record<number, (sink: FileSink, payload: Buffer, child: Child) => void> = {
  [Frame.protocol]: (sink, payload) => sink.protocol(payload.toString()),
  [Frame.stdout]: (sink, payload) => sink.output('stdout', payload),
  [Frame.stderr]: (sink, payload) => sink.output('stderr', payload),
  [Frame.failure]: (sink, payload) => sink.fail(JSON.parse(payload.toString())),
  [Frame.warning]: (sink, payload) => sink.warn(payload.toString()),
  [Frame.pace]: (sink, payload, child) =>
    sink.paused?.(JSON.parse(payload.toString()), (order) => child.send(Frame.pace, JSON.stringify(order))),
};

/** A process in a group of its own, with a channel beside its output. What it says waits until a sink is attached. */
export class Child {
  /** Resolves when the process and what it left in its group are gone, and all it said has been delivered. */
  readonly ended: Promise<FileEnd>;
  private readonly process: ChildProcess;
  private readonly channel?: Duplex;
  private sink?: FileSink;
  private early: ((sink: FileSink) => void)[] = [];
  private idle = false;
  private killed = false;
  private onDone?: (end: FileEnd) => void;

  constructor(command: string, args: string[], options: ChildOptions, stdin: 'ignore' | 'pipe' = 'ignore') {
    const detached = process.platform !== 'win32';
    this.process = spawn(command, args, { ...options, detached, stdio: [stdin, 'pipe', 'pipe', 'pipe'] });
    this.channel = this.process.stdio?.[CHANNEL_FD] as Duplex | undefined;
    const frames = new FrameReader((type, payload) => this.onFrame(type, payload));
    // A write to a process that has died fails; its exit tells the rest.
    this.channel?.on('data', (chunk) => frames.push(chunk)).on('error', () => {});
    this.process.stdin?.on('error', () => {});
    for (const name of ['stdout', 'stderr'] as const) {
      this.process[name]?.on('data', (bytes) => this.deliver((sink) => sink.output(name, bytes)));
    }
    this.ended = new Promise((resolve) => this.watchEnd(command, resolve));
  }

  get isAlive(): boolean {
    const { pid, exitCode, signalCode } = this.process;
    return pid !== undefined && exitCode === null && signalCode === null && !this.killed;
  }

  /** Its id, for as long as it lives. */
  get processIds(): number[] {
    return this.isAlive ? [this.process.pid as number] : [];
  }

  attach(sink: FileSink): void {
    this.sink = sink;
    for (const delivery of this.early.splice(0)) delivery(sink);
  }

  send(type: FrameType, payload?: string): void {
    this.channel?.write(encodeFrame(type, payload));
  }

  /** Writes to standard input, if that is a pipe. */
  input(text: string): void {
    this.process.stdin?.write(text);
  }

  /** Attaches the sink and waits for the end of the process or of its file, which an abort brings about. */
  async run(sink: FileSink, signal: AbortSignal): Promise<FileEnd> {
    const kill = (): void => void this.kill();
    this.attach(sink);
    if (signal.aborted) kill();
    signal.addEventListener('abort', kill);
    const end = await new Promise<FileEnd>((resolve) => {
      this.onDone = resolve;
      this.ended.then(resolve);
    });
    this.sink = undefined;
    signal.removeEventListener('abort', kill);
    return end;
  }

  async kill(): Promise<void> {
    if (this.isAlive) killTree(this.process.pid as number);
    this.killed = true;
    await this.ended;
  }

  /** Has a worker that waits for a job exit in the ordinary way. */
  async dismiss(): Promise<void> {
    this.send(Frame.job);
    await this.ended;
  }

  private onFrame(type: number, payload: Buffer): void {
    if (type === Frame.idle) this.idle = true;
    else if (type === Frame.done) this.onDone?.({ type: 'exit', code: 0, idle: true });
    else this.deliver((sink) => FRAME_HANDLERS[type]?.(sink, payload, this));
  }

  private deliver(delivery: (sink: FileSink) => void): void {
    if (this.sink) delivery(this.sink);
    else this.early.push(delivery);
  }

  private watchEnd(command: string, resolve: (end: FileEnd) => void): void {
    let drain: NodeJS.Timeout | undefined;
    this.process.on('error', (error) => {
      this.deliver((sink) => sink.fail({ message: `${command} could not be started: ${error.message}` }));
      resolve({ type: 'failed' });
    });
    this.process.on('exit', () => {
      if (this.process.pid !== undefined) killGroup(this.process.pid);
      // The immediate lets output that is already waiting be read first, however late the timer was.
      drain = setTimeout(() => setImmediate(() => this.process.stdio.map((stream) => stream?.destroy())), DRAIN_MS);
    });
    this.process.on('close', (code, signal) => {
      clearTimeout(drain);
      resolve(signal ? { type: 'signal', signal } : { type: 'exit', code: code ?? 1, idle: this.idle });
    });
  }
}
