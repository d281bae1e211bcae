import { posix, resolve, sep, win32 } from 'node:path';
import type { ISmartFsFileAccess } from '../provider.js';

/** Takes paths apart. A provider can only join them, and need not spell them as this machine does. */
export class ProviderPaths {
  private readonly separator: string;

  constructor(private readonly provider: ISmartFsFileAccess) {
    this.separator = provider.joinPath('a', 'b').includes('\\') ? '\\' : '/';
  }

  /** Without a separator at the end, which would make a link mean the directory behind it. */
  trimmed(path: string): string {
    return path.endsWith(this.separator) && path !== this.root(path) ? path.slice(0, -1) : path;
  }

  /** Empty for a path of one name. A root is its own parent. */
  parent(path: string): string {
    return this.trimmed(this.folderPart(path));
  }

  /** What the path of each entry in the directory starts with. */
  stem(directory: string): string {
    return this.provider.joinPath(directory, 'x').slice(0, -1);
  }

  /** An unused name in the same directory, of the kind that the Node provider's watchers pass over. */
  temporaryBeside(path: string): string {
    return `${this.folderPart(path)}.smartfs-${crypto.randomUUID()}.tmp`;
  }

  /** An absolute spelling for comparisons, with links resolved where the provider can. The path need not exist. */
  async real(path: string): Promise<string> {
    const { lowLevel } = this.provider;
    if (!lowLevel) return resolve(path);
    const found = await lowLevel.realPath(path || '.');
    const parent = this.parent(path);
    if (found !== undefined || parent === path) return found ?? resolve(path);
    return resolve(await this.real(parent), `.${sep}${path.slice(parent.length)}`);
  }

  /** On Windows a drive or a network share. */
  private root(path: string): string {
    return (this.separator === '/' ? posix : win32).parse(path).root;
  }

  private folderPart(path: string): string {
    return path.slice(0, Math.max(path.lastIndexOf(this.separator) + 1, this.root(path).length));
  }
}

/** For absolute paths: '' if they are the same, the rest of `path` if it is inside, and otherwise undefined. */
export function pathWithin(directory: string, path: string): string | undefined {
  if (path === directory) return '';
  const stem = directory.endsWith(sep) ? directory : directory + sep;
  return path.startsWith(stem) ? path.slice(stem.length) : undefined;
}
