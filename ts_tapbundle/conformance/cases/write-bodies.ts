import { chunked, HEADERS, headersOf, KIB, MIB, noise } from '../bodies.js';
import type { Case } from '../case.js';
import { contains, fails, same, sameBytes } from '../checks.js';

/** Sizes at which providers fill a buffer or change their way of uploading. */
function sizeCase(id: string, rule: string, sizes: { buffers: number[]; streams: number[] }): Case {
  return {
    id,
    rule,
    async run(store) {
      for (const form of ['buffers', 'streams'] as const) {
        for (const size of sizes[form]) {
          const bytes = noise(size);
          await store.put('a', form === 'buffers' ? bytes : chunked(bytes, 64 * KIB));
          sameBytes(`the object from a ${form.slice(0, -1)} of ${size} bytes`, await store.bytes('a'), bytes);
        }
      }
    },
  };
}

const around = (size: number): number[] => [size - 1, size, size + 1];

/** The part of the `write` group about what a body holds and how it arrives. */
export const bodies: Case[] = [
  sizeCase('size-64-kib', 'A body of exactly 64 KiB, or a byte less or more, is stored whole.', {
    buffers: around(64 * KIB),
    streams: around(64 * KIB),
  }),
  sizeCase('size-1-mib', 'A body of exactly 1 MiB, or a byte more, is stored whole.', {
    buffers: [MIB],
    streams: [MIB, MIB + 1],
  }),
  sizeCase('size-whole-parts', 'A stream that ends exactly where a part of 5 or 8 MiB does is stored whole.', {
    buffers: [],
    streams: [5 * MIB, 8 * MIB],
  }),
  {
    id: 'zeros',
    rule: 'Runs of zero bytes are kept, at the end of a body too.',
    async run(store) {
      const bytes = new Uint8Array(24 * KIB).fill(1, 8 * KIB, 9 * KIB);
      await store.put('a', bytes);
      sameBytes('the stored bytes', await store.bytes('a'), bytes);
    },
  },
  {
    id: 'content-not-parsed',
    rule: 'A body that looks like JSON or base64 is stored as it is, not as what it means.',
    async run(store) {
      const texts = { 'a.json': '{ "b": 1.0, "a": 12345678901234567890 }\n', b: 'null', c: '"x"', d: 'base64:eA==' };
      for (const [key, text] of Object.entries(texts)) await store.put(key, text);
      await contains(store, texts);
    },
  },
  {
    id: 'overwrite-same-size',
    rule: 'A put replaces an object of the same size that was written in the same instant.',
    async run(store) {
      await store.put('a', 'one');
      await store.put('a', 'two');
      same('the text', await store.text('a'), 'two');
    },
  },
  {
    id: 'chunk-views',
    rule: 'Of chunks that are views into one larger buffer, only the viewed bytes are stored.',
    async run(store) {
      const buffer = new TextEncoder().encode('..one..two..');
      async function* views(): AsyncGenerator<Uint8Array> {
        yield buffer.subarray(2, 5);
        yield buffer.subarray(7, 10);
      }
      await store.put('a', views());
      same('the stored text', await store.text('a'), 'onetwo');
    },
  },
  {
    id: 'stream-stated-size',
    rule: 'A stream of stated size is stored whole, however uneven its chunks.',
    async run(store) {
      const bytes = noise(200 * KIB);
      const cuts = [0, 1, 3, 150 * KIB, 150 * KIB + 1, bytes.length];
      async function* uneven(): AsyncGenerator<Uint8Array> {
        for (let at = 1; at < cuts.length; at++) yield bytes.slice(cuts[at - 1], cuts[at]);
      }
      await store.put('a', uneven(), { size: bytes.length });
      sameBytes('the stored bytes', await store.bytes('a'), bytes);
    },
  },
  {
    id: 'stream-from-itself',
    rule: "An object's download can be the body of a put to the same key.",
    async run(store) {
      const bytes = noise(200 * KIB);
      await store.put('a', bytes);
      await store.put('a', await store.get('a'));
      sameBytes('the stored bytes', await store.bytes('a'), bytes);
    },
  },
  {
    id: 'stream-attributes',
    rule: 'Metadata and content headers are also stored with a stream.',
    needs: ['metadata', 'contentHeaders'],
    async run(store) {
      await store.put('a', chunked(noise(KIB), 100), { ...HEADERS, metadata: { owner: 'me' } });
      const info = await store.head('a');
      same('the attributes', { ...headersOf(info), ...info.metadata }, { ...HEADERS, owner: 'me' });
    },
  },
  {
    id: 'failed-stream-at-end',
    rule: 'A stream that fails after giving all its stated bytes is not stored.',
    async run(store) {
      const put = store.put('a', chunked(noise(2 * KIB), KIB, new Error('bad checksum')), { size: 2 * KIB });
      await fails('the put', put, 'SourceFailed');
      await contains(store, {});
    },
  },
  {
    id: 'failed-stream-keeps-attributes',
    rule: "A put whose stream fails leaves the old object's metadata as it was.",
    needs: ['metadata'],
    async run(store) {
      await store.put('a', 'old', { metadata: { version: 'old' } });
      const put = store.put('a', chunked(noise(KIB), 100, new Error('broken')), { metadata: { version: 'new' } });
      await fails('the put', put, 'SourceFailed');
      same('the metadata', { ...(await store.head('a')).metadata }, { version: 'old' });
    },
  },
  {
    id: 'after-failed-stream',
    rule: 'After a failed put the key can be written again, with nothing of the failed body in it.',
    async run(store) {
      await fails('the first put', store.put('a', chunked(noise(KIB), 100, new Error('broken'))), 'SourceFailed');
      await store.put('a', chunked(Buffer.from('second'), 2));
      await contains(store, { a: 'second' });
    },
  },
];
