import { type Provider, StorageError } from '../../ts/storage/index.js';
import { createProvider as createMemory } from '../../ts/storage/providers/memory/index.js';

export type Fault = (sound: Provider) => Partial<Provider>;
/** One realistic bug: what it does, the case that must catch it, and the bug itself. */
export type FaultRow = [bug: string, caseId: string, fault: Fault];

export const KIB = 1024;
export const MIB = 1024 * KIB;

/** A sound provider, memory by default, with some of its methods replaced. */
export function withFault(fault: Fault, sound = createMemory({ provider: 'memory' })): Provider {
  const replaced = fault(sound);
  return new Proxy(sound, {
    get: (target, name) =>
      replaced[name] ?? (typeof target[name] === 'function' ? target[name].bind(target) : target[name]),
  });
}

export const chunksOf = (body) => (body instanceof Uint8Array ? [body] : body);

export async function drain(body) {
  const chunks = [];
  for await (const chunk of chunksOf(body)) chunks.push(Buffer.from(chunk));
  return Buffer.concat(chunks);
}

export const refuse = (code) => Promise.reject(new StorageError(code, 'Refused.'));
export const peek = (sound, key) => sound.head(key, {}).catch(() => undefined);
export const mapValues = (record, change) =>
  record && Object.fromEntries(Object.entries(record).map(([name, value]) => [name, change(value)]));

export const rewritesKeys =
  (rewrite): Fault =>
  (sound) => ({
    put: (key, ...rest) => sound.put(rewrite(key), ...rest),
    get: (key, options) => sound.get(rewrite(key), options),
    head: (key, options) => sound.head(rewrite(key), options),
    delete: (key, options) => sound.delete(rewrite(key), options),
  });

/** Overrides some of the options that a method gets. They are its last argument. */
export const changesOptions =
  (method, change): Fault =>
  (sound) => ({
    [method]: async (...args) =>
      sound[method](...args.slice(0, -1), { ...args.at(-1), ...(await change(args.at(-1), args[0], sound)) }),
  });

/** Overrides some fields of a method's result. */
export const changesResult =
  (method, change): Fault =>
  (sound) => ({
    async [method](...args) {
      const result = await sound[method](...args);
      return { ...result, ...(await change(result, ...args)) };
    },
  });

/** Turns one error of a method into another outcome. */
export const mishandles =
  (method, code, instead): Fault =>
  (sound) => ({
    [method]: (...args) =>
      sound[method](...args).catch((error) => (error.code === code ? instead(sound, ...args) : Promise.reject(error))),
  });

export const changesBytes =
  (change): Fault =>
  (sound) => ({
    put: async (key, body, options) =>
      sound.put(key, change(await drain(body), !(body instanceof Uint8Array), options), options),
  });

export const changesListed = (change) =>
  changesResult('list', ({ objects }) => ({ objects: objects.map((each) => ({ ...each, ...change(each) })) }));

export const hidesListed = (isHidden) =>
  changesResult('list', ({ objects }) => ({ objects: objects.filter((each) => !isHidden(each)) }));

/** Remembers what `method` answered for a key. Every change but `missed` makes it forget. */
export const caches =
  (method, missed): Fault =>
  (sound) => {
    const cache = new Map();
    const forgetting = ['put', 'delete', 'deleteMany', 'copy']
      .filter((name) => name !== missed)
      .map((name) => [name, (...args) => sound[name](...args).finally(() => cache.clear())]);
    return {
      ...Object.fromEntries(forgetting),
      async [method](...args) {
        const id = JSON.stringify(args);
        if (!cache.has(id)) cache.set(id, await sound[method](...args));
        return structuredClone(cache.get(id));
      },
    };
  };
