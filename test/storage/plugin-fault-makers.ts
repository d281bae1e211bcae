import { setImmediate } from 'node:timers/promises';
import { createPlugin } from './plugin-over-map.js';

/** Replaces some methods of a correct plugin. */
export const fault = (bug, caughtBy, methods) => ({
  bug,
  caughtBy,
  create() {
    const good = createPlugin();
    return { ...good, ...methods(good) };
  },
});

export const writes = (change) => (good) => ({
  write: (b, path, content) => good.write(b, path, change(content, path)),
});
export const writesText = (change) => writes((content) => (typeof content === 'string' ? change(content) : content));
export const writesBytes = (change) => writes((content) => (typeof content === 'string' ? content : change(content)));
export const reads = (decode) => (good) => ({
  async read(b, path) {
    const bytes = await good.readBuffer(b, path);
    return bytes && decode(Buffer.from(bytes));
  },
});
export const lists = (change) => (good) => ({ list: async (b, prefix) => change(await good.list(b, prefix), prefix) });
export const matches = (test) => (good) => ({
  list: async (b, prefix = '') => (await good.list(b)).filter((path) => test(path, prefix)),
});
export const paths = (change) => (good) => ({
  ...Object.fromEntries(
    ['write', 'read', 'readBuffer', 'delete', 'exists'].map((name) => [
      name,
      (b, path, content) => good[name](b, change(path), content),
    ]),
  ),
  move: (b, from, to) => good.move(b, change(from), change(to)),
});
export const moves = (transfer) => (good) => ({
  async move(b, from, to) {
    if (from === to || !(await good.exists(b, from))) return;
    if ((await transfer(good, b, from, to)) !== 'keep') await good.delete(b, from);
  },
});
export const late = (name) => (good) => ({
  [name]: async (...args) => void setImmediate().then(() => good[name](...args)),
});

/** Caches the answers of one method. Every change but `forgotten` clears the cache. */
export const caches =
  (name, forgotten, copy = structuredClone) =>
  (good) => {
    const cache = new Map();
    const clearing = ['write', 'delete', 'move'].filter((change) => change !== forgotten);
    return {
      ...Object.fromEntries(
        clearing.map((change) => [change, (...args) => good[change](...args).then(() => cache.clear())]),
      ),
      async [name](b, path) {
        if (!cache.has(path)) cache.set(path, await good[name](b, path));
        return copy(cache.get(path));
      },
    };
  };
export const shared = (value) => value;
