import { opendir, realpath, stat } from 'node:fs/promises';
import { join, sep } from 'node:path';

export interface FolderEntry {
  /** From the folder down, with `/` between the parts. */
  name: string;
  /** Where the file really is. */
  path: string;
  /** Why it is not a file to read. */
  problem?: string;
  /** The problem is a folder that could not be listed, so files may be missing. */
  isUnreadable?: boolean;
}

/** Yields the files under a folder, in no fixed order. A link is followed only if it stays inside and makes no loop. */
export async function* walkFolder(folder: string): AsyncGenerator<FolderEntry> {
  const root = await realpath(folder);
  yield* walk([root], '');
}

/** `trail` holds the real paths from the root to the folder that is read. */
async function* walk(trail: string[], prefix: string): AsyncGenerator<FolderEntry> {
  const folder = trail[trail.length - 1];
  try {
    for await (const entry of await opendir(folder, { bufferSize: 256 })) {
      const name = prefix + entry.name;
      const own = join(folder, entry.name);
      const path = entry.isSymbolicLink() ? await realpath(own).catch(() => undefined) : own;
      if (path === undefined) yield { name, path: own, problem: 'is a link to nothing' };
      else if (trail.includes(path)) yield { name, path, problem: 'is a link that makes a loop' };
      else if (!path.startsWith(join(trail[0], sep))) yield { name, path, problem: 'is a link out of the folder' };
      else {
        const kind = path === own ? entry : await stat(path);
        if (kind.isDirectory()) yield* walk([...trail, path], `${name}/`);
        else yield { name, path, problem: kind.isFile() ? undefined : 'is not a regular file' };
      }
    }
  } catch (error) {
    yield { name: prefix, path: folder, problem: `cannot be listed (${(error as Error).message})`, isUnreadable: true };
  }
}
