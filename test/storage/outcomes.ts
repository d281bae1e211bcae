import { StorageError } from '../../ts/storage/index.js';

/** The StorageError that a call rejects with. Anything else fails the test. */
export async function failureOf(call) {
  const error = await call.then(
    () => new Error('The call succeeded.'),
    (reason) => reason,
  );
  if (error instanceof StorageError) return error;
  throw error;
}

export const codeOf = async (call) => (await failureOf(call)).code;

export const textOf = async (store, key, options?) => (await store.get(key, options)).text();

export async function keysOf(store, options?) {
  const keys = [];
  for await (const object of store.iterate(options)) keys.push(object.key);
  return keys;
}

export function gate() {
  let open: () => void;
  const opened = new Promise((resolve) => {
    open = resolve;
  });
  return { open, opened };
}

/** Bytes in which a misplaced range shows. */
export const patterned = (length) =>
  new Uint8Array(Buffer.alloc(length, Buffer.from(Array.from({ length: 251 }, (_, i) => i))));
