import { caches, fault, reads, shared, writes, writesBytes, writesText } from './plugin-fault-makers.js';

/** Plugins that spoil a file's content, or share it with the caller. */
export const CONTENT_FAULTS = [
  fault('gives undefined for a missing file', 'missing', (good) => ({
    read: async (b, path) => (await good.read(b, path)) ?? undefined,
  })),
  fault('gives no bytes for a missing file', 'missing', (good) => ({
    readBuffer: async (b, path) => (await good.readBuffer(b, path)) ?? new Uint8Array(),
  })),
  fault(
    'reads as Latin-1',
    'text',
    reads((bytes) => bytes.toString('latin1')),
  ),
  fault(
    'takes the length of a string for its size',
    'text',
    writesText((text) => Buffer.from(text).subarray(0, text.length)),
  ),
  fault(
    'reads an empty file as null',
    'empty',
    reads((bytes) => bytes.toString() || null),
  ),
  fault('takes an empty file for a missing one', 'empty', (good) => ({
    exists: async (b, path) => Boolean(await good.read(b, path)),
  })),
  fault(
    'turns CRLF into LF',
    'white-space',
    writesText((text) => text.replaceAll('\r\n', '\n')),
  ),
  fault(
    'trims what it reads',
    'white-space',
    reads((bytes) => bytes.toString().trimEnd()),
  ),
  fault(
    'ends text at a NUL',
    'nul',
    reads((bytes) => bytes.toString().split('\0')[0]),
  ),
  fault(
    'rewrites JSON',
    'data-like-text',
    writesText((text) => (text.startsWith('{') ? JSON.stringify(JSON.parse(text)) : text)),
  ),
  fault(
    'decodes each chunk by itself',
    'long-text',
    reads((bytes) => bytes.toString('utf8', 0, 65_536) + bytes.toString('utf8', 65_536)),
  ),
  fault(
    'encodes each chunk by itself',
    'long-text',
    writesText((text) => Buffer.concat([Buffer.from(text.slice(0, 16_384)), Buffer.from(text.slice(16_384))])),
  ),
  fault(
    'strips a BOM before storing',
    'bom',
    writesText((text) => text.replace(/^\ufeff/, '')),
  ),
  fault(
    'stores bytes as text',
    'binary',
    writesBytes((bytes) => Buffer.from(bytes).toString()),
  ),
  fault(
    'loses a last chunk of one byte',
    'sizes',
    writesBytes((bytes) => (bytes.length === 65_537 ? bytes.subarray(0, -1) : bytes)),
  ),
  fault('swallows the error for a large file', 'large', (good) => ({
    write: async (b, path, content) => (content.length > 5 * 2 ** 20 ? undefined : good.write(b, path, content)),
  })),
  fault(
    'stores the whole buffer behind a view',
    'views',
    writesBytes((bytes) => new Uint8Array(bytes.buffer)),
  ),
  fault(
    "takes the caller's buffer away",
    'buffer-in',
    writesBytes((bytes) => structuredClone(bytes, { transfer: [bytes.buffer] })),
  ),
  fault("copies with slice, which shares a Buffer's memory", 'buffer-in', (good) => {
    const kept = new Map();
    return {
      write: (b, path, content) => good.write(b, path, kept.set(path, content.slice()).get(path)),
      readBuffer: async (b, path) =>
        (await good.exists(b, path)) && kept.has(path) ? Buffer.from(kept.get(path)) : good.readBuffer(b, path),
    };
  }),
  fault('hands out its own buffer', 'buffer-out', caches('readBuffer', undefined, shared)),
  fault('reads into one scratch buffer', 'buffer-stable', (good) => {
    const scratch = new Uint8Array(4096);
    return {
      async readBuffer(b, path) {
        const bytes = await good.readBuffer(b, path);
        if (!bytes || bytes.length > scratch.length) return bytes;
        scratch.set(bytes);
        return scratch.subarray(0, bytes.length);
      },
    };
  }),
  fault('does not truncate on overwrite', 'overwrite', (good) => ({
    async write(b, path, content) {
      const [bytes, old] = [Buffer.from(content), (await good.readBuffer(b, path)) ?? new Uint8Array()];
      await good.write(b, path, Buffer.concat([bytes, old.subarray(bytes.length)]));
    },
  })),
  fault('skips a write of the same size', 'overwrite', (good) => ({
    async write(b, path, content) {
      if ((await good.readBuffer(b, path))?.length !== Buffer.byteLength(content)) await good.write(b, path, content);
    },
  })),
  fault(
    'takes a known extension for text',
    'extensions',
    writes((content, path) => (path.endsWith('.txt') ? Buffer.from(content).toString() : content)),
  ),
  fault('compares only the start before it skips a write', 'near-overwrite', (good) => ({
    async write(b, path, content) {
      const [bytes, old] = [Buffer.from(content), await good.readBuffer(b, path)];
      if (old?.length !== bytes.length || !bytes.subarray(0, 4096).equals(old.subarray(0, 4096)))
        await good.write(b, path, bytes);
    },
  })),
  fault('deletes content that another path shares', 'equal-content', (good) => ({
    async delete(b, path) {
      const text = await good.read(b, path);
      for (const each of await good.list(b)) if ((await good.read(b, each)) === text) await good.delete(b, each);
    },
  })),
];
