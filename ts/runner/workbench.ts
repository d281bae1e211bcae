import { realpathSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { resolve } from 'node:path';
import { environmentNeedsTsx } from './compile/needs-tsx.js';
import { Project } from './compile/project.js';
import { TransformCache } from './compile/transform-cache.js';
import type { Coverage } from './coverage/coverage.js';
import type { RuntimeName } from './events.js';
import type { BrowserHost } from './execute/browser-host.js';
import { JobCompiler } from './execute/job-compiler.js';
import { NodeRuntime } from './execute/node-runtime.js';
import type { Runtime } from './execute/runtime.js';
import { SharedNodeRuntime } from './execute/shared-node-runtime.js';
import { WorkerPool } from './execute/worker-pool.js';
import { isCi } from './is-ci.js';
import type { RunOptions } from './run-options.js';

/** What stays warm from one run to the next: compiled modules, a spare Node process and the browser. */
export class Workbench {
  readonly cwd: string;
  readonly env: NodeJS.ProcessEnv;
  readonly cache: TransformCache;
  private readonly pool: WorkerPool;
  private browser?: BrowserHost;

  /** With a `browserOwner`, pages open in that workbench's browser. */
  constructor(
    { cwd = '.', env }: Pick<RunOptions, 'cwd' | 'env'>,
    private readonly browserOwner?: Workbench,
  ) {
    this.cwd = realpathSync.native(resolve(cwd));
    // Under `node --test`, this variable would make node:test files report to that runner instead of printing TAP.
    this.env = { ...process.env, NODE_TEST_CONTEXT: undefined, ...env };
    this.cache = new TransformCache(this.cwd);
    this.pool = new WorkerPool({ cwd: this.cwd, env: this.env, cacheFolder: this.cache.folder });
  }

  /** Starts a Node process for the next run to use. */
  warm(): void {
    this.pool.warm();
  }

  get isCi(): boolean {
    return isCi(this.env);
  }

  /** Reads the tsconfig as it is now. */
  readProject(): Project {
    const { TSX_TSCONFIG_PATH: path } = this.env;
    return new Project(this.cwd, path && resolve(this.cwd, path));
  }

  /** Makes a runtime for one run. */
  async openRuntime(name: RuntimeName, project: Project, options: RunOptions, coverage?: Coverage): Promise<Runtime> {
    const { cwd, env, cache } = this;
    if (name === 'node') {
      const { tsx, isolate, inspectBrk, jobs = 1 } = options;
      const linkAll = isolate === 'module' && !inspectBrk;
      const compiler = new JobCompiler({ cache, project, linkAll, alwaysTsx: tsx || environmentNeedsTsx(env) });
      const settings = { compiler, pool: this.pool, env: coverage?.env, inspectBrk };
      return linkAll
        ? new SharedNodeRuntime(settings, Math.min(jobs, availableParallelism()))
        : new NodeRuntime(settings);
    }
    if (name === 'chromium') {
      const [{ BrowserHost }, { ChromiumRuntime }] = await Promise.all([
        import('./execute/browser-host.js'),
        import('./execute/chromium-runtime.js'),
      ]);
      const owner = this.browserOwner ?? this;
      owner.browser ??= new BrowserHost(env);
      return new ChromiumRuntime(owner.browser, project, coverage);
    }
    return (await import('./execute/other-runtimes.js')).openOtherRuntime(name, { cwd, env, project });
  }

  async close(): Promise<void> {
    await Promise.all([this.pool.close(), this.browser?.close()]);
  }
}
