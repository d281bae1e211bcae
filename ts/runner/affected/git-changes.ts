import { spawnSync } from 'node:child_process';
import { existsSync, realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import { isInNodeModules } from '../compile/project.js';
import { UsageError } from '../usage-error.js';
import type { Change } from './dependency-index.js';

const TYPES: Record<string, Change['type']> = { A: 'added', D: 'removed' };

interface Place {
  cwd: string;
  env: NodeJS.ProcessEnv;
}

/** Returns what git prints. When it fails, `problem` says what that means. */
function git(args: string[], { cwd, env }: Place, problem = `git ${args[0]} failed.`): string {
  const { error, status, stdout, stderr } = spawnSync('git', ['--no-optional-locks', ...args], {
    cwd,
    env,
    encoding: 'utf8',
    maxBuffer: Number.POSITIVE_INFINITY,
  });
  if (error) throw new UsageError(`--changed needs git, which could not be started: ${error.message}`);
  if (status !== 0) throw new UsageError(`--changed: ${problem} ${stderr}`.trim());
  return stdout;
}

function findMergeBase(ref: string, place: Place): string {
  if (ref === '' || ref.startsWith('-'))
    throw new UsageError(`--changed needs a branch, tag or commit, and "${ref}" cannot be one.`);
  const commit = git(
    ['rev-parse', '--verify', '--quiet', `${ref}^{commit}`],
    place,
    `git knows no branch, tag or commit "${ref}". Check its spelling, or fetch it.`,
  );
  const problem = `"${ref}" and HEAD have no commit in common. In a shallow clone, run git fetch --unshallow.`;
  return git(['merge-base', commit.trim(), 'HEAD'], place, problem).trim();
}

/**
 * The staged, unstaged and untracked changes of the whole repository around `cwd`, and with a ref, all that was
 * committed since its merge base. A rename is a removal and an addition.
 */
export function gitChanges(ref: string | undefined, { cwd, env }: Place): Change[] {
  const top = git(['rev-parse', '--show-toplevel'], { cwd, env }, `${cwd} is not in a git work tree.`);
  const root: Place = { cwd: realpathSync.native(top.replace(/\n$/, '')), env };
  const changes: Change[] = [];
  const add = (name: string, type: Change['type']): void => {
    const path = resolve(root.cwd, name);
    if (isInNodeModules(path.slice(root.cwd.length))) return;
    // Imports are known by their real paths. Git's may be a link or, on macOS and Windows, spelled another way.
    const real = existsSync(path) ? realpathSync.native(path) : path;
    for (const spelling of new Set([path, real])) changes.push({ path: spelling, type });
  };
  const list = (args: string[]): string[] => git(args, root).split('\0').slice(0, -1);

  // The index against the base, then the work tree against the index. This also works before the first commit.
  for (const sides of [['--cached', ...(ref === undefined ? [] : [findMergeBase(ref, root)])], []]) {
    const fields = list(['diff', '--name-status', '--no-renames', '-z', ...sides, '--']);
    for (let at = 0; at < fields.length; at += 2) add(fields[at + 1], TYPES[fields[at]] ?? 'edited');
  }
  for (const name of list(['ls-files', '--others', '--exclude-standard', '-z'])) add(name, 'added');
  return changes;
}
