import { Frame, SHARED_WORKER_FLAG } from '../worker/frames.js';
import type { Child } from './child.js';
import type { NodeRuntimeOptions } from './node-runtime.js';
import { type FileEnd, type FileInput, type FileSink, failFile, type PreparedFile, type Runtime } from './runtime.js';

/** `--isolate=module`: a process runs one file after another, and is replaced when a file ends it or leaves it unfit. */
export class SharedNodeRuntime implements Runtime {
  /** Compiling needs no process, so every file can be ready early. */
  readonly lookahead = 64;
  private readonly idle: Child[];

  constructor(
    private readonly options: NodeRuntimeOptions,
    processes: number,
  ) {
    this.idle = Array.from({ length: processes }, () => this.startWorker());
  }

  prepare(input: FileInput): PreparedFile {
    const { compiler, pool, env } = this.options;
    const compiling = compiler.compile(input);
    const run = async (sink: FileSink, signal: AbortSignal): Promise<FileEnd> => {
      let job = await compiling;
      if (Array.isArray(job)) job = await compiler.compileAgain(input);
      if (Array.isArray(job)) return failFile(sink, job);
      // tsx cannot load a module twice, so such a file gets a process of its own.
      const child = job.program.loader === 'tsx' ? pool.take(compiler.tsxFlags, env) : this.takeWorker();
      child.send(Frame.job, JSON.stringify(job));
      child.send(Frame.go);
      const end = await child.run(sink, signal);
      if (child.isAlive) this.idle.push(child);
      return end;
    };
    return { run, discard: async () => void (await compiling) };
  }

  /** The processes end by themselves, so that they can write their coverage. */
  async settle(): Promise<void> {
    await Promise.all(this.idle.splice(0).map((child) => child.dismiss()));
  }

  async close(): Promise<void> {
    await this.settle();
    this.options.compiler.close();
  }

  private takeWorker(): Child {
    const child = this.idle.pop();
    return child?.isAlive ? child : this.startWorker();
  }

  private startWorker(): Child {
    return this.options.pool.take([SHARED_WORKER_FLAG], this.options.env);
  }
}
