import { existsSync, mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { git } from '../git.js';

export interface Extraction {
  /** The top of a work tree whose repository holds the commit. */
  repository: string;
  hash: string;
  target: string;
  /** A path outside both, for an index of our own. */
  index: string;
  signal?: AbortSignal;
}

/**
 * Writes a commit's files, and those of its submodules, into `target`. Resolves to the submodules that it had to leave
 * empty. The repository is only read: `git worktree` would register there, and `git archive` drops `export-ignore` files.
 */
export async function extractCommit({ repository, hash, target, index, signal }: Extraction): Promise<string[]> {
  const gitFolder = await git(['rev-parse', '--absolute-git-dir'], { cwd: repository });
  mkdirSync(target, { recursive: true });
  rmSync(index, { force: true });
  const place = { cwd: target, env: { GIT_DIR: gitFolder, GIT_WORK_TREE: target, GIT_INDEX_FILE: index }, signal };
  await git(['read-tree', hash], place);
  await git(['checkout-index', '--all', '--force'], place);

  const missing: string[] = [];
  for (const entry of (await git(['ls-files', '--stage', '-z'], place)).split('\0')) {
    const [, pinned, path] = /^160000 (\w+) \d\t(.*)$/s.exec(entry) ?? [];
    if (!path || signal?.aborted) continue;
    const inner = { repository: join(repository, path), hash: pinned, target: join(target, path), index, signal };
    const nested = existsSync(join(inner.repository, '.git')) && (await extractCommit(inner).catch(() => undefined));
    missing.push(...(nested ? nested.map((name) => `${path}/${name}`) : [path]));
  }
  return missing;
}
