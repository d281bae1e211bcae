/** A correct plugin whose errors carry no code, which lists in no order and throws where it may. */
export function createPlugin() {
  const files = new Map();
  const take = (path) => {
    const bytes = files.get(path);
    if (!files.delete(path)) throw new Error(`No such file: ${path}`);
    return bytes;
  };
  return {
    write: async (_, path, content) => void files.set(path, Buffer.from(content)),
    read: async (_, path) => files.get(path)?.toString() ?? null,
    readBuffer: async (_, path) => (files.has(path) ? Buffer.from(files.get(path)) : null),
    delete: async (_, path) => void take(path),
    move: async (_, from, to) => void files.set(to, take(from)),
    list: async (_, prefix = '') => [...files.keys()].filter((path) => path.startsWith(prefix)).reverse(),
    exists: async (_, path) => files.has(path),
    checkAuth: async () => true,
  };
}
