import { createHash, createHmac, hkdfSync, randomBytes, timingSafeEqual } from 'node:crypto';
import { damaged, unsupportedFormat, wrongKey } from './encryption-errors.js';
import { type Derivation, type Keyring, SALT_BYTES } from './keyring.js';
import { HEADER_BYTES } from './layout.js';

export const MAGIC = Buffer.from('S3CLIENC');
const VERSION = 1;

/** Where each field starts. docs/s3cli-encryption.md describes them. */
const AT = { version: 8, kind: 9, logN: 10, r: 11, p: 12, salt: 16, fileSalt: 32, mac: 56, checksum: 88 };
const KINDS = ['key file', 'passphrase'] as const;

/** A new header, and the key of the chunks that follow it. No two calls give the same key. */
export async function createHeader(keyring: Keyring): Promise<{ header: Buffer; key: Buffer }> {
  const derivation = await keyring.forWriting();
  const header = Buffer.alloc(HEADER_BYTES);
  MAGIC.copy(header);
  header[AT.version] = VERSION;
  header[AT.kind] = KINDS.indexOf(derivation.kind);
  if (derivation.kind === 'passphrase') {
    header.set([derivation.logN, derivation.r, derivation.p], AT.logN);
    header.set(derivation.salt, AT.salt);
  }
  randomBytes(AT.mac - AT.fileSalt).copy(header, AT.fileSalt);
  const { key, mac } = fileKeys(await keyring.masterKey(derivation), header);
  mac.copy(header, AT.mac);
  checksum(header).copy(header, AT.checksum);
  return { header, key };
}

/** Authenticates a header and resolves to the key of its chunks. */
export async function openHeader(bytes: Uint8Array, keyring: Keyring): Promise<Buffer> {
  const header = Buffer.from(bytes.subarray(0, HEADER_BYTES));
  // The checksum needs no key, and so tells a damaged header from a wrong key. It is taken as if the version were
  // ours, which also tells a damaged version byte from a newer format.
  const version = header[AT.version];
  header[AT.version] = VERSION;
  const intact = header.length === HEADER_BYTES && checksum(header).equals(header.subarray(AT.checksum));
  if (!intact && version > VERSION && MAGIC.equals(header.subarray(0, MAGIC.length))) {
    throw unsupportedFormat(`Its format is version ${version}, and the newest known is ${VERSION}`);
  }
  if (header.length < HEADER_BYTES) throw damaged('It ends inside its header');
  if (!intact || version !== VERSION) throw damaged('Its header fails its checksum');
  const derivation = readDerivation(header);
  const { key, mac } = fileKeys(await keyring.masterKey(derivation), header);
  if (!timingSafeEqual(mac, header.subarray(AT.mac, AT.checksum))) throw wrongKey(derivation.kind);
  return key;
}

/** The cost is read before anything can be authenticated, so it is bounded: 256 MiB, and four times our own work. */
function readDerivation(header: Buffer): Derivation {
  const kind = KINDS.at(header[AT.kind]);
  if (!kind) throw unsupportedFormat(`Its key is of an unknown kind (${header[AT.kind]})`);
  if (kind === 'key file') return { kind };
  const [logN, r, p] = header.subarray(AT.logN);
  if (logN < 14 || logN > 18 || r !== 8 || p < 1 || p > 2) {
    throw unsupportedFormat(`It asks for scrypt with N=2^${logN}, r=${r}, p=${p}, which is outside the limits`);
  }
  return { kind, logN, r, p, salt: header.subarray(AT.salt, AT.salt + SALT_BYTES) };
}

function fileKeys(masterKey: Buffer, header: Buffer): { key: Buffer; mac: Buffer } {
  const salt = header.subarray(AT.fileSalt, AT.mac);
  const keys = Buffer.from(hkdfSync('sha256', masterKey, salt, 's3cli encryption 1', 64));
  const mac = createHmac('sha256', keys.subarray(32)).update(header.subarray(0, AT.mac)).digest();
  return { key: keys.subarray(0, 32), mac };
}

function checksum(header: Buffer): Buffer {
  const digest = createHash('sha256').update(header.subarray(0, AT.checksum)).digest();
  return digest.subarray(0, HEADER_BYTES - AT.checksum);
}
