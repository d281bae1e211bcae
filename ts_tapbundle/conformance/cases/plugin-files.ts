import { isUint8Array } from 'node:util/types';
import type { ProviderPlugin } from '../../../ts/storage/index.js';
import type { Case, RawPlugin } from '../case.js';
import { Difference, holds, same, sameBytes, show } from '../checks.js';

/** What a path must hold: text, bytes, or null for no file. */
export type Content = string | Uint8Array | null;

/** The ways to ask a plugin about one path. */
export const READERS = ['read', 'readBuffer', 'exists', 'list'] as const;
export type Reader = (typeof READERS)[number];

const PARALLEL_CALLS = 16;

/** A case that calls the eight methods itself, and then deletes what it wrote without trusting a listing. */
export function pluginCase(id: string, rule: string, run: (files: PluginFiles) => Promise<void>): Case {
  return {
    id,
    rule,
    async run(_store, { raw }) {
      const files = new PluginFiles(raw);
      try {
        await run(files);
      } finally {
        await files.cleanUp();
      }
    },
  };
}

/**
 * A plugin's methods, with paths relative to the case's prefix. Arguments and answers pass uncopied. A throw, or an
 * answer of the wrong type, is a difference that names the call.
 */
export class PluginFiles {
  readonly #written = new Set<string>();
  readonly #pending = new Set<Promise<unknown>>();

  constructor(readonly raw: RawPlugin) {}

  async write(path: string, content: string | Uint8Array): Promise<void> {
    this.#written.add(path);
    await this.call(`write(${show(path)})`, (plugin, bucket) => plugin.write(bucket, this.#full(path), content));
  }

  async read(path: string): Promise<string | null> {
    const what = `read(${show(path)})`;
    const text = await this.call(what, (plugin, bucket) => plugin.read(bucket, this.#full(path)));
    holds(what, text, 'a string or null', text === null || typeof text === 'string');
    return text;
  }

  async readBuffer(path: string): Promise<Uint8Array | null> {
    const what = `readBuffer(${show(path)})`;
    const bytes = await this.call(what, (plugin, bucket) => plugin.readBuffer(bucket, this.#full(path)));
    holds(what, bytes, 'a Uint8Array or null', bytes === null || isUint8Array(bytes));
    return bytes;
  }

  exists(path: string): Promise<boolean> {
    return this.call(`exists(${show(path)})`, (plugin, bucket) => plugin.exists(bucket, this.#full(path)));
  }

  async delete(path: string): Promise<void> {
    await this.call(`delete(${show(path)})`, (plugin, bucket) => plugin.delete(bucket, this.#full(path)));
  }

  async move(from: string, to: string): Promise<void> {
    this.#written.add(to);
    const what = `move(${show(from)}, ${show(to)})`;
    await this.call(what, (plugin, bucket) => plugin.move(bucket, this.#full(from), this.#full(to)));
  }

  /** The plugin's own array, for a prefix that is passed as it is. */
  async rawList(what: string, prefix?: string): Promise<string[]> {
    const paths = await this.call(what, (plugin, bucket) => plugin.list(bucket, prefix));
    holds(what, paths, 'an array of paths', Array.isArray(paths) && paths.every((path) => typeof path === 'string'));
    return paths;
  }

  /** Sorted. A path from outside the case's prefix is marked, never hidden. */
  async list(prefix = ''): Promise<string[]> {
    const paths = await this.rawList(`list(${show(prefix)})`, this.#full(prefix));
    const { prefix: own } = this.raw;
    return paths.map((path) => (path.startsWith(own) ? path.slice(own.length) : `(outside the prefix) ${path}`)).sort();
  }

  /** Writes each path, with the path itself as its text, and gives what the files must then hold. */
  async seed(paths: string[]): Promise<Record<string, Content>> {
    for (const path of paths) await this.write(path, path);
    return Object.fromEntries(paths.map((path) => [path, path]));
  }

  /** Asks one method about one path. Bytes that need not be text are not put to `read`. */
  async ask(reader: Reader, path: string, content: Content, when: string): Promise<void> {
    const what = `${reader}(${show(reader === 'list' ? '' : path)}) ${when}`;
    if (reader === 'exists') same(what, await this.exists(path), content !== null);
    if (reader === 'read' && !isUint8Array(content)) sameText(what, await this.read(path), content);
    if (reader === 'list') {
      const entries = (await this.list()).filter((each) => each === path);
      same(`the entries for ${show(path)} in ${what}`, entries, content === null ? [] : [path]);
    }
    if (reader === 'readBuffer') {
      const bytes = await this.readBuffer(path);
      if (content === null) return same(what, bytes, null);
      const expected = Buffer.from(content);
      if (bytes === null) throw new Difference(what, `${expected.length} bytes`, 'null');
      sameBytes(what, bytes, expected);
    }
  }

  /** Every method agrees that these are the files, and that there are no others. */
  async are(expected: Record<string, Content>, when: string): Promise<void> {
    for (const [path, content] of Object.entries(expected)) {
      for (const reader of ['read', 'readBuffer', 'exists'] as const) await this.ask(reader, path, content, when);
    }
    const paths = Object.keys(expected).filter((path) => expected[path] !== null);
    same(`list('') ${when}`, await this.list(), paths.sort());
  }

  async call<T>(what: string, call: (plugin: ProviderPlugin, bucketName: string) => Promise<T>): Promise<T> {
    let pending: Promise<T> | undefined;
    try {
      pending = call(this.raw.plugin, this.raw.bucketName);
      this.#pending.add(pending);
      return await pending;
    } catch (error) {
      throw new Difference(what, 'success', `the error ${show(error)}`, error);
    } finally {
      if (pending) this.#pending.delete(pending);
    }
  }

  async cleanUp(): Promise<void> {
    await Promise.allSettled(this.#pending);
    await inBatches([...this.#written], (path) => mayThrow(this.delete(path)));
  }

  #full(path: string): string {
    return this.raw.prefix + path;
  }
}

/** For a call that a plugin may refuse. True if it did not. */
export function mayThrow(call: Promise<void>): Promise<boolean> {
  return call.then(
    () => true,
    () => false,
  );
}

export async function inBatches(paths: string[], work: (path: string) => Promise<unknown>): Promise<void> {
  for (let start = 0; start < paths.length; start += PARALLEL_CALLS) {
    await Promise.all(paths.slice(start, start + PARALLEL_CALLS).map(work));
  }
}

function sameText(what: string, actual: string | null, expected: string | null): void {
  if (actual === expected) return;
  if (actual === null || expected === null || expected.length < 100) {
    throw new Difference(what, show(expected), show(actual));
  }
  let offset = 0;
  while (actual[offset] === expected[offset]) offset++;
  const describe = (text: string): string =>
    `${text.length} characters, with ${show(text.slice(offset, offset + 8))} at offset ${offset}`;
  throw new Difference(what, describe(expected), describe(actual));
}
