import { execFile } from 'node:child_process';
import { devNull } from 'node:os';

/** Each would otherwise run the user's programs, write into their repository, or leave files out. */
const SETTINGS = [
  `core.hooksPath=${devNull}`,
  'core.fsmonitor=false',
  'core.splitIndex=false',
  'core.sparseCheckout=false',
  'core.longpaths=true',
  'index.sparse=false',
  'submodule.recurse=false',
  'log.showSignature=false',
].flatMap((setting) => ['-c', setting]);

/** What git sets for a hook. They name the user's repository and index, wherever a command runs. */
const REPOSITORY_VARIABLES = ['GIT_DIR', 'GIT_WORK_TREE', 'GIT_INDEX_FILE', 'GIT_COMMON_DIR', 'GIT_PREFIX'];

/** Spread over an environment, it makes git find its repository from the working folder. */
export const NO_REPOSITORY: NodeJS.ProcessEnv = Object.fromEntries(
  REPOSITORY_VARIABLES.map((name) => [name, undefined]),
);

export interface GitPlace {
  cwd: string;
  env?: NodeJS.ProcessEnv;
  signal?: AbortSignal;
}

/** Resolves to what git prints, without the last line break, and rejects with its complaint. It runs no hook. */
export function git(args: string[], { cwd, env, signal }: GitPlace): Promise<string> {
  return new Promise((resolve, reject) => {
    const options = { cwd, env: { ...process.env, ...NO_REPOSITORY, ...env }, maxBuffer: Number.POSITIVE_INFINITY };
    // Not execFile's own signal, which settles while git may still be writing files.
    const stop = (): boolean => child.kill();
    const child = execFile('git', ['--no-optional-locks', ...SETTINGS, ...args], options, (error, stdout, stderr) => {
      signal?.removeEventListener('abort', stop);
      if (!error) resolve(stdout.replace(/\n$/, ''));
      else reject(new Error(error.code === 'ENOENT' ? 'git is not on the PATH.' : stderr.trim() || 'git failed.'));
    });
    signal?.addEventListener('abort', stop);
  });
}
