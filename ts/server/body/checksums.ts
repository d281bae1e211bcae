import { createHash } from 'node:crypto';
import { createRequire } from 'node:module';
import { notImplemented, type RequestHeaders, S3Error } from '../protocol/index.js';
import type { Checksum, ChecksumAlgorithm, ChecksumType } from '../store/index.js';
import { CRC32, CRC32C, CRC64NVME, Crc64Nvme, type CrcShape, combineCrcs } from './crc.js';

interface Hasher {
  update(bytes: Uint8Array): unknown;
  digest(encoding: 'base64'): string;
}

interface ChecksumKind {
  header: string;
  bytes: number;
  /** How a multipart upload may use it; the first is the default. */
  types: ChecksumType[];
  crc?: CrcShape;
  create(): Hasher;
}

// Loaded on first use, and by require, because a body is hashed from synchronous code.
const require = createRequire(import.meta.url);
let zlib: typeof import('node:zlib') | undefined;
let native: typeof import('@node-rs/crc32') | undefined;

function crc32Hasher(step: (bytes: Uint8Array, value: number) => number): Hasher {
  let value = 0;
  return {
    update(bytes) {
      // zlib takes an empty buffer as a request to start again.
      if (bytes.length > 0) value = step(bytes, value);
    },
    digest(encoding) {
      const bytes = Buffer.allocUnsafe(4);
      bytes.writeUInt32BE(value);
      return bytes.toString(encoding);
    },
  };
}

export const CHECKSUMS: Record<ChecksumAlgorithm, ChecksumKind> = {
  CRC32: {
    header: 'x-amz-checksum-crc32',
    bytes: 4,
    types: ['COMPOSITE', 'FULL_OBJECT'],
    crc: CRC32,
    create() {
      zlib ??= require('node:zlib') as typeof import('node:zlib');
      return crc32Hasher(zlib.crc32);
    },
  },
  CRC32C: {
    header: 'x-amz-checksum-crc32c',
    bytes: 4,
    types: ['COMPOSITE', 'FULL_OBJECT'],
    crc: CRC32C,
    create() {
      native ??= require('@node-rs/crc32') as typeof import('@node-rs/crc32');
      return crc32Hasher(native.crc32c);
    },
  },
  CRC64NVME: {
    header: 'x-amz-checksum-crc64nvme',
    bytes: 8,
    types: ['FULL_OBJECT'],
    crc: CRC64NVME,
    create: () => new Crc64Nvme(),
  },
  MD5: { header: 'x-amz-checksum-md5', bytes: 16, types: ['COMPOSITE'], create: () => createHash('md5') },
  SHA1: { header: 'x-amz-checksum-sha1', bytes: 20, types: ['COMPOSITE'], create: () => createHash('sha1') },
  SHA256: { header: 'x-amz-checksum-sha256', bytes: 32, types: ['COMPOSITE'], create: () => createHash('sha256') },
  SHA512: { header: 'x-amz-checksum-sha512', bytes: 64, types: ['COMPOSITE'], create: () => createHash('sha512') },
};

export const ALGORITHMS = Object.keys(CHECKSUMS) as ChecksumAlgorithm[];

/** Reads the name of an algorithm, in any letter case. */
export function parseAlgorithm(name: string | undefined): ChecksumAlgorithm | undefined {
  if (name === undefined) return undefined;
  const algorithm = ALGORITHMS.find((known) => known === name.toUpperCase());
  if (algorithm) return algorithm;
  if (/^XXHASH\d+$/i.test(name)) throw notImplemented(`the checksum algorithm ${name}`);
  throw new S3Error('InvalidRequest', `The checksum algorithm must be one of ${ALGORITHMS.join(', ')}.`);
}

/** The `x-amz-checksum-*` value among these headers. Throws InvalidRequest if there are several. */
export function checksumInHeaders(headers: RequestHeaders): Omit<Checksum, 'type'> | undefined {
  let found: Omit<Checksum, 'type'> | undefined;
  for (const algorithm of ALGORITHMS) {
    const value = headers[CHECKSUMS[algorithm].header];
    if (value === undefined) continue;
    if (found) throw new S3Error('InvalidRequest', 'A request may carry only one x-amz-checksum- header.');
    found = { algorithm, value };
  }
  return found;
}

/** The checksum of a multipart object from those of its parts, without reading any data. */
export function combineChecksums(
  { algorithm, type }: Omit<Checksum, 'value'>,
  parts: { size: number; checksum?: Checksum }[],
): Checksum {
  const { crc: shape, bytes, create } = CHECKSUMS[algorithm];
  const digests = parts.map((part) => Buffer.from(part.checksum?.value ?? '', 'base64'));
  if (type === 'FULL_OBJECT' && shape) {
    const pieces = parts.map(({ size }, index) => ({ size, crc: BigInt(`0x${digests[index].toString('hex')}`) }));
    const hex = combineCrcs(shape, pieces).toString(16);
    return { algorithm, type, value: Buffer.from(hex.padStart(bytes * 2, '0'), 'hex').toString('base64') };
  }
  const hasher = create();
  hasher.update(Buffer.concat(digests));
  return { algorithm, type, value: `${hasher.digest('base64')}-${parts.length}` };
}
