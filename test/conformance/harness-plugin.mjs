/** A correct plugin over a Map, with some methods replaced by what `change` returns. */
export function mapPlugin(change = () => ({})) {
  const files = new Map();
  const sound = {
    write: async (_, path, content) => void files.set(path, Buffer.from(content)),
    read: async (_, path) => files.get(path)?.toString() ?? null,
    readBuffer: async (_, path) => (files.has(path) ? new Uint8Array(files.get(path)) : null),
    delete: async (_, path) => void files.delete(path),
    async move(_, from, to) {
      const bytes = files.get(from);
      if (!bytes) throw new Error('no such file');
      files.delete(from);
      files.set(to, bytes);
    },
    list: async (_, prefix = '') => [...files.keys()].filter((path) => path.startsWith(prefix)),
    exists: async (_, path) => files.has(path),
    checkAuth: async () => true,
  };
  return { ...sound, ...change(sound, files) };
}
