import type { Failure } from '../events.js';
import { Frame } from '../worker/frames.js';
import type { Job } from '../worker/job.js';
import { Child } from './child.js';
import type { JobCompiler } from './job-compiler.js';
import { type FileEnd, type FileInput, type FileSink, failFile, type PreparedFile, type Runtime } from './runtime.js';
import type { WorkerPool } from './worker-pool.js';

export interface NodeRuntimeOptions {
  compiler: JobCompiler;
  pool: WorkerPool;
  /** Added to the environment of this run's processes. */
  env?: NodeJS.ProcessEnv;
  inspectBrk?: boolean;
}

/** Runs each file in a Node process of its own, which starts and loads the file while earlier files run. */
export class NodeRuntime implements Runtime {
  constructor(private readonly options: NodeRuntimeOptions) {}

  prepare(input: FileInput): PreparedFile {
    const { compiler, pool, env, inspectBrk } = this.options;
    // The compiler starts first, because a cold one takes longer than Node does.
    const compiling = compiler.compile(input);
    let child = pool.take([], env);
    const load = async (job: Job | Failure[]): Promise<Child | Failure[]> => {
      if (Array.isArray(job)) return job;
      if (job.program.loader === 'tsx') {
        await child.kill();
        child = pool.take(compiler.tsxFlags, env);
      }
      child.send(Frame.job, JSON.stringify(job));
      return child;
    };
    const loading = compiling.then(load);

    const discard = async (): Promise<void> => {
      await loading;
      await child.kill();
    };
    const run = async (sink: FileSink, signal: AbortSignal): Promise<FileEnd> => {
      const loaded = (await loading) instanceof Child ? child : await load(await compiler.compileAgain(input));
      if (Array.isArray(loaded)) {
        await discard();
        return failFile(sink, loaded);
      }
      child.send(Frame.go, inspectBrk ? 'inspect' : '');
      return child.run(sink, signal);
    };
    return { run, discard, processIds: async () => child.processIds };
  }

  async close(): Promise<void> {
    this.options.compiler.close();
  }
}
