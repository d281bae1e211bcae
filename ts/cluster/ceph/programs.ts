import { type ChildProcess, type StdioOptions, spawn } from 'node:child_process';
import { accessSync, constants } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { ClusterError } from '../cluster-error.js';
import { lastLines } from './last-lines.js';

const PROGRAMS = [
  'ceph',
  'ceph-mon',
  'ceph-mgr',
  'ceph-osd',
  'crushtool',
  'monmaptool',
  'radosgw',
  'radosgw-admin',
  'flock',
  'setpriv',
] as const;

export type Program = (typeof PROGRAMS)[number];

const INSTALL =
  'sudo apt-get install --no-install-recommends ceph-mon ceph-mgr ceph-osd ceph-common radosgw python3-rbd';

export function pathOf(program: Program): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  return folders
    .map((folder) => resolve(join(folder, program)))
    .find((path) => {
      try {
        accessSync(path, constants.X_OK);
        return true;
      } catch {
        return false;
      }
    });
}

/** Why no cluster can run on this machine, or undefined if one can. */
export function cephProblem(): ClusterError | undefined {
  if (process.platform !== 'linux') {
    const help = 'Use a Linux machine, or point the kit at a Ceph that runs elsewhere';
    return new ClusterError('CephMissing', "A cluster needs Ceph's daemons, which run only on Linux", help);
  }
  const missing = PROGRAMS.filter((program) => !pathOf(program));
  if (missing.length === 0) return undefined;
  const problem = `A cluster needs Ceph, and these programs are not on the PATH: ${missing.join(', ')}`;
  return new ClusterError('CephMissing', problem, `On Debian or Ubuntu, run: ${INSTALL}`);
}

/** The user's own CEPH_CONF or CEPH_ARGS would lead a program to another cluster. */
const PASSED_ON = ['PATH', 'LD_LIBRARY_PATH', 'PYTHONPATH'];

/**
 * Starts programs in a node's folder. Ceph is only ever given paths relative to it, because it splits some paths at
 * spaces and expands `$` in all.
 */
export class Launcher {
  readonly #running = new Map<ChildProcess, Promise<unknown>>();
  #isClosed = false;

  /** Every program inherits `lock`, so the folder is free only once the last of them is gone. */
  constructor(
    readonly directory: string,
    private readonly lock: number,
  ) {}

  /** The kernel kills the program when this process ends, however it ends. Ctrl+C on the terminal does not reach it. */
  spawn(command: string[], stdio: ('pipe' | 'ignore' | number)[]): ChildProcess {
    if (this.#isClosed) throw new ClusterError('NodeStopped', 'The node has been stopped', 'Start it again');
    const child = spawn(pathOf('setpriv') ?? 'setpriv', ['--pdeathsig', 'KILL', '--', ...command], {
      cwd: this.directory,
      detached: true,
      stdio: [...stdio, this.lock] as StdioOptions,
      env: {
        ...Object.fromEntries(PASSED_ON.map((name) => [name, process.env[name]])),
        HOME: this.directory,
        CEPH_CONF: 'ceph.conf',
      },
    });
    const ended = new Promise((done) => child.once('exit', done).on('error', done));
    this.#running.set(
      child,
      ended.then(() => this.#running.delete(child)),
    );
    // A program that ends early is reported by its exit code.
    child.stdin?.on('error', () => {});
    return child;
  }

  /** Runs a program to its end and gives its stdout. Secrets go in `input`: any user can read a command line. */
  run(program: Program, args: string[], input = ''): Promise<string> {
    return new Promise((done, fail) => {
      const child = this.spawn([program, ...args], ['pipe', 'pipe', 'pipe']);
      const output = { stdout: '', stderr: '' };
      for (const name of ['stdout', 'stderr'] as const) {
        child[name]?.setEncoding('utf8').on('data', (text: string) => (output[name] += text));
      }
      child.stdin?.end(input);
      child.on('error', fail).on('close', (code, signal) => {
        if (code === 0) return done(output.stdout);
        const problem = `${program} ended with ${signal ?? `code ${code}`}: ${lastLines(output.stderr)}`;
        fail(new ClusterError('ClusterFailed', problem, `Ceph's logs are in ${join(this.directory, 'logs')}`));
      });
    });
  }

  /** Kills whatever still runs, and starts nothing more. */
  async close(): Promise<void> {
    this.#isClosed = true;
    for (const child of this.#running.keys()) child.kill('SIGKILL');
    await Promise.all(this.#running.values());
  }
}
