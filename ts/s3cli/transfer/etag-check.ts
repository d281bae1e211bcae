import { createHash, type Hash } from 'node:crypto';
import type { ObjectInfo, ObjectStore } from '../../storage/index.js';
import { codeOf } from '../cli-error.js';
import { objectChanged } from './fetch-object.js';

const LOOKUPS_AT_ONCE = 16;
const MAX_PARTS = 10_000;

/** Compares a stream with what it should be. */
export interface Check {
  by: 'checksum' | 'etag';
  expected: string;
  update(bytes: Uint8Array): void;
  /** What the stream came to, in the form of `expected`. Undefined if it turns out that the two cannot be compared. */
  actual(): Promise<string | undefined>;
}

/** Undefined unless the provider vouches that the etag is made of MD5s, and tells where the parts end. */
export async function etagCheck(
  store: ObjectStore,
  info: ObjectInfo,
  signal?: AbortSignal,
): Promise<Check | undefined> {
  const { md5: expected } = info;
  const hash = expected === undefined ? undefined : newMd5();
  if (!expected || !hash) return undefined;
  const count = Number(expected.split('-')[1] ?? 0);
  if (count === 0) {
    return { by: 'etag', expected, update: (bytes) => hash.update(bytes), actual: async () => hash.digest('hex') };
  }
  if (count > MAX_PARTS) return undefined;

  const askFor = partSizeLookup(store, info, count, signal);
  const numbers = Array.from({ length: count }, (_, index) => index + 1);
  const ends = await askFor([1, count]);
  if (!ends) return undefined;
  // Nearly every tool cuts equal parts, so the others are asked for only if that does not add up, or fails.
  const equal = numbers.map((number) => ends[number === count ? 1 : 0]);
  const sizes = sum(equal) === info.size ? equal : await askFor(numbers);
  if (!sizes || sum(sizes) !== info.size) return undefined;
  const parts = new PartsMd5(sizes);
  async function actual(): Promise<string | undefined> {
    const digest = parts.digest();
    return digest === expected || (await askFor(numbers))?.join() === sizes?.join() ? digest : undefined;
  }
  return { by: 'etag', expected, update: (bytes) => parts.update(bytes), actual };
}

/** Asks for each part once. The sizes are undefined where the service does not tell them all. */
function partSizeLookup(
  store: ObjectStore,
  { key, etag }: ObjectInfo,
  count: number,
  signal: AbortSignal | undefined,
): (numbers: number[]) => Promise<number[] | undefined> {
  const known = new Map<number, Promise<number | undefined>>();
  const ifMatch = store.capabilities.conditionalReads ? etag : undefined;
  const ask = (number: number): Promise<number | undefined> => {
    const size =
      known.get(number) ??
      store.partInfo(key, number, { ifMatch, signal }).then(
        (part) => (part?.count === count ? part.size : undefined),
        (error: unknown) => {
          throw codeOf(error) === 'PreconditionFailed' || codeOf(error) === 'NotFound' ? objectChanged(key) : error;
        },
      );
    known.set(number, size);
    return size;
  };
  return async (numbers) => {
    const sizes: number[] = [];
    for (let at = 0; at < numbers.length; at += LOOKUPS_AT_ONCE) {
      for (const size of await Promise.all(numbers.slice(at, at + LOOKUPS_AT_ONCE).map(ask))) {
        if (size === undefined) return undefined;
        sizes.push(size);
      }
    }
    return sizes;
  };
}

class PartsMd5 {
  readonly #whole = createHash('md5');
  #part = createHash('md5');
  #index = 0;
  #filled = 0;

  constructor(private readonly sizes: number[]) {}

  update(bytes: Uint8Array): void {
    for (let rest = bytes; rest.length > 0 && this.#index < this.sizes.length; ) {
      const piece = rest.subarray(0, this.sizes[this.#index] - this.#filled);
      this.#part.update(piece);
      this.#filled += piece.length;
      rest = rest.subarray(piece.length);
      if (this.#filled === this.sizes[this.#index]) this.#endPart();
    }
  }

  digest(): string {
    // The last part may be empty.
    while (this.#index < this.sizes.length) this.#endPart();
    return `${this.#whole.digest('hex')}-${this.sizes.length}`;
  }

  #endPart(): void {
    this.#whole.update(this.#part.digest());
    this.#part = createHash('md5');
    this.#index++;
    this.#filled = 0;
  }
}

/** A Node in FIPS mode has no MD5. */
function newMd5(): Hash | undefined {
  try {
    return createHash('md5');
  } catch {
    return undefined;
  }
}

function sum(numbers: number[]): number {
  return numbers.reduce((total, each) => total + each, 0);
}
