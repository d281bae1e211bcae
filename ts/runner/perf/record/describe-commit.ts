import { git } from '../git.js';
import type { RecordedCommit } from './run-record.js';

export async function describeCommit(revision: string, cwd: string): Promise<RecordedCommit> {
  const [hash, subject = ''] = (await git(['log', '-1', '--format=%H%n%s', revision, '--'], { cwd })).split('\n');
  return { hash, subject, dirty: false };
}

/** Undefined without git, outside a repository and before the first commit. Untracked files do not make it dirty. */
export async function describeWorkTree(cwd: string): Promise<RecordedCommit | undefined> {
  try {
    const [commit, branch, changes] = await Promise.all([
      describeCommit('HEAD', cwd),
      git(['symbolic-ref', '--quiet', '--short', 'HEAD'], { cwd }).catch(() => undefined),
      git(['status', '--porcelain', '--untracked-files=no'], { cwd }),
    ]);
    return { ...commit, branch, dirty: changes !== '' };
  } catch {
    return undefined;
  }
}
