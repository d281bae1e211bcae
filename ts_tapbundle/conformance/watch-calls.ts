/** Gets each call as a function that makes it, and returns what the caller is to see. */
export type CallWatcher = (method: string, args: unknown[], call: () => unknown) => unknown;

/** The same object, with every call of one of its methods going through `watcher`. */
export function watchCalls<T extends object>(target: T, watcher: CallWatcher): T {
  // A proxy of the target itself could not stand in for the methods of a frozen one.
  return new Proxy({} as T, {
    has: (_, name) => name in target,
    get(_, name): unknown {
      const member: unknown = Reflect.get(target, name);
      if (typeof member !== 'function') return member;
      return (...args: unknown[]) => watcher(String(name), args, () => member.apply(target, args));
    },
  });
}
