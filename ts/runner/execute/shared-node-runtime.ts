import { Frame, SHARED_WORKER_FLAG } from '../worker/frames.js';
import type { Program } from '../worker/job.js';
import type { Child } from './child.js';
import type { NodeRuntimeOptions } from './node-runtime.js';
import { type FileEnd, type FileInput, type FileSink, failFile, type PreparedFile, type Runtime } from './runtime.js';

const MAX_LOOKAHEAD = 32;

/** `--isolate=module`: a process runs one file after another, and is replaced when a file ends it or leaves it unfit. */
export class SharedNodeRuntime implements Runtime {
  /** Compiling needs no process, so it can run far ahead once the first file is under way. */
  lookahead = 1;
  private readonly idle: Child[];

  constructor(
    private readonly options: NodeRuntimeOptions,
    processes: number,
  ) {
    this.idle = Array.from({ length: processes }, () => this.startWorker());
  }

  prepare(input: FileInput): PreparedFile {
    const { compiler } = this.options;
    const compiling = compiler.compile(input);
    const run = async (sink: FileSink, signal: AbortSignal): Promise<FileEnd> => {
      let job = await compiling;
      if (Array.isArray(job)) job = await compiler.compileAgain(input);
      if (Array.isArray(job)) return failFile(sink, job);
      this.lookahead = Math.min(this.lookahead + 4, MAX_LOOKAHEAD);
      const child = this.workerFor(job.program);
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

  /** Neither tsx nor Node's own import() can load a module twice, so a file that needs one gets a process of its own. */
  private workerFor(program: Program): Child {
    const { compiler, pool, env } = this.options;
    if (program.loader === 'tsx') return pool.take(compiler.tsxFlags, env);
    if (program.loader === 'cjs' && program.linkedFolder) return pool.take([], env);
    const child = this.idle.pop();
    return child?.isAlive ? child : this.startWorker();
  }

  private startWorker(): Child {
    return this.options.pool.take([SHARED_WORKER_FLAG], this.options.env);
  }
}
