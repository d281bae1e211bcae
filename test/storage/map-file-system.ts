import { posix } from 'node:path';

/**
 * A SmartFs provider as a third party might write it: no streams, no low-level steps, error codes only in messages,
 * a clock that stands still and, on request, names that ignore case.
 */
export function mapFileSystem({ ignoresCase = false } = {}) {
  const id = (path) => (ignoresCase ? path.toLowerCase() : path);
  const entries = new Map([['/', { name: '', content: undefined }]]);
  const find = (path) => {
    if (!entries.has(id(path))) throw new Error(`ENOENT: ${path}`);
    return entries.get(id(path));
  };
  const add = (path, content) => {
    if (find(posix.dirname(path)).content) throw new Error(`ENOTDIR: ${path}`);
    entries.set(id(path), { name: entries.get(id(path))?.name ?? posix.basename(path), content });
  };
  const stat = async (path) => {
    const { content } = find(path);
    return { size: content?.length ?? 0, mtime: new Date(1e12), isFile: !!content, isDirectory: !content };
  };
  const files = {
    name: 'map',
    capabilities: { supportsStreaming: false, supportsSymlinks: false },
    readFile: async (path) => find(path).content,
    writeFile: async (path, content) => add(path, content),
    deleteFile: async (path) => void (find(path) && entries.delete(id(path))),
    async moveFile(from, to) {
      add(to, find(from).content);
      entries.delete(id(from));
    },
    fileExists: async (path) => entries.get(id(path))?.content !== undefined,
    directoryExists: async (path) => entries.has(id(path)) && !find(path).content,
    fileStat: stat,
    directoryStat: stat,
    async listDirectory(path) {
      find(path);
      return [...entries]
        .filter(([child]) => child !== '/' && posix.dirname(child) === id(path))
        .map(([, { name, content }]) => ({ name, isFile: !!content, isDirectory: !content, isSymbolicLink: false }));
    },
    async createDirectory(path, options) {
      if (options.recursive && path !== '/') await files.createDirectory(posix.dirname(path), options);
      if (!entries.has(id(path))) add(path, undefined);
    },
    async deleteDirectory(path, options) {
      entries.delete(id(path));
      if (options.recursive)
        for (const child of entries.keys()) if (child.startsWith(`${id(path)}/`)) entries.delete(child);
    },
    normalizePath: (path) => posix.normalize(path.replaceAll('\\', '/')),
    joinPath: posix.join,
  };
  return files;
}
