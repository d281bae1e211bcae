import { join } from 'node:path';
import { kitDist } from '../kit.js';
import { Child, type ChildOptions } from './child.js';

const WORKER = join(kitDist, 'worker.cjs');
/** Since Node 23, node:test prints TAP only when asked to. */
const NODE_FLAGS = ['--test-reporter=tap'];

/** Starts the processes that run test files. It can keep one ready, so that the next run does not wait for Node to start. */
export class WorkerPool {
  private spare?: { child: Child; settings: string };
  private lastRequest: [flags: string[], env: NodeJS.ProcessEnv] = [[], {}];

  constructor(private readonly options: ChildOptions & { cacheFolder: string }) {}

  /** `env` is added to the pool's own. */
  take(flags: string[] = [], env: NodeJS.ProcessEnv = {}): Child {
    const spare = this.spare;
    // Extra variables belong to one run, so a spare with them would never be taken.
    this.lastRequest = [flags, {}];
    if (spare?.settings !== JSON.stringify([flags, env]) || !spare.child.isAlive) return this.start(flags, env);
    this.spare = undefined;
    return spare.child;
  }

  /** Starts a spare like the last process that was taken. */
  warm(): void {
    const settings = JSON.stringify(this.lastRequest);
    if (this.spare?.settings === settings && this.spare.child.isAlive) return;
    void this.spare?.child.kill();
    this.spare = { child: this.start(...this.lastRequest), settings };
  }

  async close(): Promise<void> {
    await this.spare?.child.kill();
    this.spare = undefined;
  }

  private start(flags: string[], env: NodeJS.ProcessEnv): Child {
    const { cwd, cacheFolder } = this.options;
    return new Child(process.execPath, [...NODE_FLAGS, ...flags, WORKER, cacheFolder], {
      cwd,
      env: { ...this.options.env, ...env },
    });
  }
}
