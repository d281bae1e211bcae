import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Compilation, type CompilationOptions } from '../compile/compilation.js';
import { kitAliases, kitDist } from '../kit.js';
import { Frame } from '../worker/frames.js';
import type { Job } from '../worker/job.js';
import { Child, type ChildOptions } from './child.js';
import type { FileEnd, FileInput, FileSink, PreparedFile, Runtime } from './runtime.js';

export interface NodeRuntimeOptions extends CompilationOptions, ChildOptions {
  /** Extra flags for Node itself. */
  nodeFlags?: string[];
}

const WORKER = join(kitDist, 'worker.cjs');

/** Runs each file in a Node process of its own, which starts and loads the file while earlier files run. */
export class NodeRuntime implements Runtime {
  private readonly compilations: Compilation[];
  private readonly tsxFlags = ['--import', pathToFileURL(createRequire(import.meta.url).resolve('tsx')).href];

  constructor(private readonly options: NodeRuntimeOptions) {
    this.compilations = [new Compilation(options)];
  }

  prepare(input: FileInput): PreparedFile {
    const { absolutePath, init } = input.planned;
    const paths = init ? [init, absolutePath] : [absolutePath];
    const spare = this.startWorker([]);
    const load = async (compilation: Compilation): Promise<Child | FileFailures> => {
      const program = await compilation.compile(paths).catch((error: Error) => failedWith(error));
      if (program.loader === 'none') return program;
      if (program.loader === 'tsx') await spare.kill();
      const child = program.loader === 'tsx' ? this.startWorker(this.tsxFlags) : spare;
      const { options, snapshots } = input;
      const job: Job = { file: absolutePath, program, options, snapshots, tsxFlags: this.tsxFlags, kitAliases };
      child.send(Frame.job, JSON.stringify(job));
      return child;
    };
    const loading = load(this.compilations[0]);

    const run = async (sink: FileSink, signal: AbortSignal): Promise<FileEnd> => {
      let loaded = await loading;
      if (!(loaded instanceof Child)) {
        // A file that ran in the meantime may have generated what was missing.
        const again = new Compilation(this.options);
        this.compilations.push(again);
        loaded = await load(again);
      }
      if (loaded instanceof Child) {
        loaded.send(Frame.go);
        return loaded.run(sink, signal);
      }
      for (const failure of loaded.failures) sink.fail(failure);
      await spare.kill();
      return { type: 'failed' };
    };
    const discard = async (): Promise<void> => {
      const loaded = await loading;
      await (loaded instanceof Child ? loaded : spare).kill();
    };
    return { run, discard };
  }

  async close(): Promise<void> {
    for (const compilation of this.compilations) compilation.close();
  }

  private startWorker(flags: string[]): Child {
    const { cwd, env, nodeFlags = [] } = this.options;
    // Since Node 23, node:test prints TAP only when asked to.
    return new Child(process.execPath, ['--test-reporter=tap', ...nodeFlags, ...flags, WORKER], { cwd, env });
  }
}

type FileFailures = Extract<Awaited<ReturnType<Compilation['compile']>>, { loader: 'none' }>;

function failedWith({ message }: Error): FileFailures {
  return { loader: 'none', failures: [{ message }] };
}
