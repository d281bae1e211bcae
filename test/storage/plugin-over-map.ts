/** A correct plugin that does nothing for a missing file, and lists in the order of writing. */
export function createPlugin() {
  const files = new Map();
  return {
    write: async (_bucket, path, content) => void files.set(path, Buffer.from(content)),
    read: async (_bucket, path) => files.get(path)?.toString() ?? null,
    readBuffer: async (_bucket, path) => (files.has(path) ? new Uint8Array(files.get(path)) : null),
    delete: async (_bucket, path) => void files.delete(path),
    async move(_bucket, from, to) {
      const bytes = files.get(from);
      if (files.delete(from)) files.set(to, bytes);
    },
    list: async (_bucket, prefix = '') => [...files.keys()].filter((path) => path.startsWith(prefix)),
    exists: async (_bucket, path) => files.has(path),
    checkAuth: async () => true,
  };
}
