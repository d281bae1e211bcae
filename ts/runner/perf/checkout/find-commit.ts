import { realpathSync } from 'node:fs';
import { UsageError } from '../../usage-error.js';
import { git } from '../git.js';
import { describeCommit, type RecordedCommit } from '../record/index.js';

async function adviseOn(ref: string, cwd: string): Promise<string> {
  const answer = (...args: string[]): Promise<string> => git(args, { cwd }).catch(() => '');
  if (await answer('rev-parse', '--verify', '--quiet', `refs/remotes/origin/${ref}`))
    return `Did you mean origin/${ref}?`;
  const isShallow = (await answer('rev-parse', '--is-shallow-repository')) === 'true';
  if (!isShallow) return 'Check its spelling, or run git fetch.';
  const name = ref.replace(/^origin\//, '');
  const fetch = /^[\w./-]+$/.test(name)
    ? `git fetch --depth=1 origin ${name}, and pass --against FETCH_HEAD`
    : 'git fetch --unshallow';
  return `This clone is shallow. Run ${fetch}. With actions/checkout, set fetch-depth: 0.`;
}

/** The top of the repository around `cwd`, and the commit that `ref` names there. */
export async function findCommit(ref: string, cwd: string): Promise<{ root: string; commit: RecordedCommit }> {
  if (ref === '' || /^[-^]/.test(ref))
    throw new UsageError(`--against needs a branch, tag or commit, and "${ref}" cannot be one.`);
  const top = await git(['rev-parse', '--show-toplevel'], { cwd }).catch(({ message }: Error) => {
    throw new UsageError(`--against needs git, and a git work tree around ${cwd}: ${message}`);
  });
  const hash = await git(['rev-parse', '--verify', '--quiet', `${ref}^{commit}`], { cwd }).catch(async () => {
    throw new UsageError(`--against: git knows no branch, tag or commit "${ref}". ${await adviseOn(ref, cwd)}`);
  });
  const fullName = await git(['rev-parse', '--symbolic-full-name', ref], { cwd }).catch(() => '');
  const branch = /^refs\/(?:heads|remotes)\/(.+)$/.exec(fullName)?.[1];
  return { root: realpathSync.native(top), commit: { ...(await describeCommit(hash, cwd)), branch } };
}
