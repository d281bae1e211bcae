import { closeSync, existsSync, fstatSync, openSync, readSync } from 'node:fs';
import { endianness } from 'node:os';
import { damaged, FILES } from './format.js';

const MAGIC = 0xbeefc0de;
/** Offsets in each of the two meta pages that begin a 64-bit LMDB file. */
const META = { magic: 24, pageSize: 48, freeRoot: 88, mainRoot: 136, transaction: 152, end: 160 };
const NO_PAGE = 2n ** 64n - 1n;

/**
 * Refuses a catalog that is missing, is something else, or has lost its root pages. LMDB would take the first for a
 * new one, and end the process with SIGBUS on the last. This reads two pages, and is no check of the whole file.
 */
export function checkCatalogFile(path: string): void {
  if (!existsSync(path)) throw damaged(`${FILES.catalog} is missing`);
  if (endianness() !== 'LE' || !process.arch.endsWith('64')) return;
  const file = openSync(path, 'r');
  try {
    const readMeta = (position: number): Buffer => {
      const meta = Buffer.alloc(META.end);
      const isWhole = readSync(file, meta, 0, meta.length, position) === meta.length;
      if (isWhole && meta.readUInt32LE(META.magic) === MAGIC) return meta;
      throw damaged(`${FILES.catalog} is damaged: its header is not that of an LMDB file`);
    };
    const first = readMeta(0);
    const pageSize = first.readUInt32LE(META.pageSize);
    const second = readMeta(pageSize);
    const newer = first.readBigUInt64LE(META.transaction) > second.readBigUInt64LE(META.transaction) ? first : second;
    const { size } = fstatSync(file, { bigint: true });
    const roots = [META.freeRoot, META.mainRoot].map((offset) => newer.readBigUInt64LE(offset));
    if (roots.some((root) => root !== NO_PAGE && (root + 1n) * BigInt(pageSize) > size)) {
      throw damaged(`${FILES.catalog} is damaged: it has been cut short`);
    }
  } finally {
    closeSync(file);
  }
}
