import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { Compilation, type CompilationOptions } from '../compile/compilation.js';
import type { Failure } from '../events.js';
import { kitAliases } from '../kit.js';
import type { Job } from '../worker/job.js';
import type { FileInput } from './runtime.js';

/** Turns test files into jobs for workers, for one run. */
export class JobCompiler {
  readonly tsxFlags: string[] = ['--import', pathToFileURL(createRequire(import.meta.url).resolve('tsx')).href];
  private readonly compilations: Compilation[];

  constructor(private readonly options: CompilationOptions) {
    this.compilations = [new Compilation(options)];
  }

  /** Resolves to the job, or to why the file cannot run. */
  compile(input: FileInput): Promise<Job | Failure[]> {
    return this.compileWith(this.compilations[0], input);
  }

  /** Reads the sources anew, for a file that failed ahead of its turn: one that ran since may have generated what was missing. */
  compileAgain(input: FileInput): Promise<Job | Failure[]> {
    const compilation = new Compilation(this.options);
    this.compilations.push(compilation);
    return this.compileWith(compilation, input);
  }

  close(): void {
    for (const compilation of this.compilations) compilation.close();
  }

  private async compileWith(
    compilation: Compilation,
    { planned, options, snapshots }: FileInput,
  ): Promise<Job | Failure[]> {
    const { absolutePath: file, init } = planned;
    try {
      const program = await compilation.compile(init ? [init, file] : [file]);
      if (program.loader === 'none') return program.failures;
      return { file, program, options, snapshots, tsxFlags: this.tsxFlags, kitAliases };
    } catch (error) {
      return [{ message: (error as Error).message }];
    }
  }
}
