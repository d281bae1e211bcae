import type { ByteRange, ListOptions, ObjectAttributes } from '../../../ts/storage/index.js';

/** What one write stored. */
export interface Version {
  text: string;
  attributes: ObjectAttributes;
  etag: string;
  /** What a printed test calls the write's result. */
  variable: string;
}

/** What a store should hold. It shares no code with any provider, so that the two cannot be wrong together. */
export class PlainModel {
  readonly objects = new Map<string, Version>();
  readonly #history: [key: string, version: Version][] = [];

  write(key: string, version: Version): void {
    this.objects.set(key, version);
    this.#history.push([key, version]);
  }

  /** The key's latest write whose bytes it no longer holds. Equal bytes would not do: they may have equal etags. */
  outdated(key: string): Version | undefined {
    const text = this.objects.get(key)?.text;
    return this.#history.findLast(([written, version]) => written === key && version.text !== text)?.[1];
  }

  /** The keys and the rolled-up prefixes of a whole listing. */
  list({ prefix = '', delimiter, startAfter = '' }: ListOptions): { keys: string[]; prefixes: string[] } {
    const keys: string[] = [];
    const prefixes = new Set<string>();
    for (const key of [...this.objects.keys()].filter((each) => each.startsWith(prefix)).sort(byBytes)) {
      const at = delimiter ? key.indexOf(delimiter, prefix.length) : -1;
      const entry = delimiter && at >= 0 ? key.slice(0, at + delimiter.length) : key;
      if (byBytes(entry, startAfter) <= 0) continue;
      if (at >= 0) prefixes.add(entry);
      else keys.push(key);
    }
    return { keys, prefixes: [...prefixes] };
  }
}

/** The part of an ASCII text that a range asks for. It is empty if the range is invalid. */
export function cut(text: string, range: ByteRange): string {
  return 'suffix' in range ? text.slice(-range.suffix) : text.slice(range.start, (range.end ?? text.length) + 1);
}

function byBytes(a: string, b: string): number {
  return Buffer.compare(Buffer.from(a), Buffer.from(b));
}
