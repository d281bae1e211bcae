import { createDecipheriv, createHash, createHmac, hkdfSync, randomBytes, scryptSync } from 'node:crypto';
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import {
  CHUNK_BYTES,
  decrypt,
  decryptIfEncrypted,
  encrypt,
  HEADER_BYTES,
  Keyring,
  openHeader,
  plainSize,
  sharedSalt,
  storedSize,
} from '../../ts/s3cli/encryption/index.js';
import { openStore } from '../../ts/storage/index.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { createCli } from './harness.js';

const SEALED = CHUNK_BYTES + 16;
const RUNS = { seed: 7, numRuns: 40 };
const KEY = Buffer.from(Array.from({ length: 32 }, (_, index) => 255 - index * 7));
const { root } = await createCli();
let made = 0;

async function keyringOf(content) {
  const keyFile = join(root, `key-${made++}`);
  await writeFile(keyFile, content);
  return new Keyring({ keyFile });
}

const keyring = await keyringOf(KEY);
const plainOf = (size) => createHash('shake128', { outputLength: size }).update(`${size}`).digest();
const seal = async (plain, keys = keyring) => buffer(await encrypt([plain], keys));
const sample = (name) => readFile(fileURLToPath(new URL(`../formats/encrypted-file/${name}`, import.meta.url)));
const sizes = fc
  .tuple(fc.nat(3), fc.oneof(fc.integer({ min: -17, max: 17 }), fc.nat(CHUNK_BYTES)))
  .map(([chunks, rest]) => Math.max(0, chunks * CHUNK_BYTES + rest));
const steps = fc.array(fc.integer({ min: 50, max: 3 * CHUNK_BYTES }), { minLength: 1, maxLength: 4 });

/** Cuts bytes into pieces, all in one reused buffer. */
function* pieces(bytes, lengths) {
  const shared = Buffer.alloc(Math.max(...lengths));
  for (let at = 0, turn = 0; at < bytes.length; turn++) {
    const length = bytes.copy(shared, 0, at, at + lengths[turn % lengths.length]);
    at += length;
    yield shared.subarray(0, length);
    yield new Uint8Array();
  }
}

/** What came out, and the code of the error that ended it. */
async function drain(stream) {
  const chunks = [];
  try {
    for await (const chunk of stream) chunks.push(Buffer.from(chunk));
    return { bytes: Buffer.concat(chunks) };
  } catch (error) {
    return { bytes: Buffer.concat(chunks), code: error.code, error };
  }
}

function rechecksummed(stored, changes) {
  const copy = Object.assign(Buffer.from(stored), changes);
  createHash('sha256').update(copy.subarray(0, 88)).digest().copy(copy, 88, 0, 8);
  return copy;
}

tap.test('any plaintext comes back, however either stream is cut, and the sizes convert both ways', () =>
  fc.assert(
    fc.asyncProperty(sizes, steps, steps, async (size, writes, reads) => {
      const plain = plainOf(size);
      const stored = await buffer(await encrypt(pieces(plain, writes), keyring));
      expect([stored.length, plainSize(stored.length)]).toEqual([storedSize(size), size]);
      for (const open of [decrypt, decryptIfEncrypted]) {
        const { bytes, code } = await drain(open(pieces(stored, reads), keyring));
        expect([code, bytes.equals(plain)]).toEqual([undefined, true]);
      }
    }),
    { ...RUNS, examples: [0, CHUNK_BYTES].map((size) => [size, [100], [100]]) },
  ),
);

tap.test('a stream that is not encrypted passes through', () =>
  fc.assert(
    fc.asyncProperty(sizes, steps, async (size, reads) => {
      const { bytes, code } = await drain(decryptIfEncrypted(pieces(plainOf(size), reads), new Keyring()));
      expect([code, bytes.equals(plainOf(size))]).toEqual([undefined, true]);
    }),
    { ...RUNS, examples: [0, 95, 96, 97].map((size) => [size, [50]]) },
  ),
);

tap.test('a size that encryption cannot give has no plain size', () => {
  const impossible = [0, HEADER_BYTES, HEADER_BYTES + 15, HEADER_BYTES + SEALED, HEADER_BYTES + SEALED + 15];
  expect(impossible.map(plainSize)).toEqual(impossible.map(() => undefined));
  expect(plainSize(storedSize(5 * 2 ** 40))).toEqual(5 * 2 ** 40);
});

tap.test('a flipped bit, a cut or added bytes are damage, and nothing from there on is released', () =>
  fc.assert(
    fc.asyncProperty(sizes, fc.nat(), fc.nat(7), async (size, place, bit) => {
      const plain = plainOf(size);
      const stored = await seal(plain);
      const at = place % stored.length;
      const flipped = Object.assign(Buffer.from(stored), { [at]: stored[at] ^ (1 << bit) });
      const longer = Buffer.concat([stored, plainOf(1 + (place % SEALED))]);
      for (const [harmed, from] of [
        [flipped, at],
        [stored.subarray(0, at), at],
        [longer, stored.length],
      ]) {
        const { bytes, code } = await drain(decrypt([harmed], keyring));
        const safe = Math.max(0, Math.floor((from - HEADER_BYTES) / SEALED)) * CHUNK_BYTES;
        expect([code, bytes.equals(plain.subarray(0, safe))]).toEqual(['EncryptedFileDamaged', true]);
      }
    }),
    RUNS,
  ),
);

tap.test('chunks that are dropped, repeated, swapped or taken from another file are damage', async () => {
  const plain = plainOf(2 * CHUNK_BYTES);
  const split = (stored) =>
    [0, 1, 2].map((index) => stored.subarray(HEADER_BYTES + index * SEALED).subarray(0, SEALED));
  const stored = await seal(plain);
  const [[a, b, last], [otherA]] = [split(stored), split(await seal(plain))];
  const open = async (chunks) => (await drain(decrypt([stored.subarray(0, HEADER_BYTES), ...chunks], keyring))).code;
  expect(await open([a, b, last])).toBeUndefined();
  const orders = [[], [last], [a], [a, b], [a, last], [b, a, last], [a, a, last], [a, b, b, last], [otherA, b, last]];
  for (const order of [...orders, [a, b, last, last]]) expect(await open(order)).toEqual('EncryptedFileDamaged');
});

tap.test('damage to any byte of the header is never taken for a wrong key or a newer format', async () => {
  const stored = await seal(plainOf(10));
  for (let at = 0; at < HEADER_BYTES; at++) {
    const harmed = Object.assign(Buffer.from(stored), { [at]: stored[at] ^ 2 });
    expect((await drain(decrypt([harmed], keyring))).code).toEqual('EncryptedFileDamaged');
  }
});

tap.test('a header that was altered along with its checksum is refused', async () => {
  const stored = await seal(plainOf(10));
  for (const at of [0, 10, 13, 16, 32, 56]) {
    const { bytes, code } = await drain(decrypt([rechecksummed(stored, { [at]: stored[at] ^ 1 })], keyring));
    expect([code, bytes.length]).toEqual(['WrongEncryptionKey', 0]);
  }
});

tap.test('a newer version, and scrypt costs outside the limits, are refused before a key is asked for', async () => {
  const stored = await sample('version-1-passphrase.bin');
  for (const changes of [{ 8: 2 }, { 9: 2 }, { 10: 19 }, { 10: 13 }, { 11: 255 }, { 12: 3 }, { 12: 0 }]) {
    const { code } = await drain(decrypt([rechecksummed(stored, changes)], new Keyring()));
    expect(code).toEqual('UnsupportedEncryption');
  }
});

tap.test('a wrong key and a missing one each say so, and name the kind of secret', async () => {
  const [byFile, byPhrase] = [await seal(plainOf(1)), await sample('version-1-passphrase.bin')];
  for (const [stored, keys, code, words] of [
    [byFile, await keyringOf(randomBytes(32).toString('hex')), 'WrongEncryptionKey', 'another key file'],
    [byPhrase, new Keyring({ passphrase: 'other' }), 'WrongEncryptionKey', 'another passphrase'],
    [byFile, new Keyring({ passphrase: 'other' }), 'EncryptionKeyMissing', 'a key file'],
    [byPhrase, keyring, 'EncryptionKeyMissing', 'a passphrase'],
  ]) {
    const { error } = await drain(decrypt([stored], keys));
    expect(error.code).toEqual(code);
    expect(error.message).toContain(words);
  }
  expect(await encrypt([], new Keyring()).catch((error) => error.code)).toEqual('EncryptionKeyMissing');
});

tap.test('the stored samples of version 1 open, whichever way an accent is typed', async () => {
  const keys = await keyringOf(KEY.toString('hex'));
  expect(`${await buffer(decrypt([await sample('version-1-key-file.bin')], keys))}`).toEqual('A sample.\n');
  const phrase = new Keyring({ passphrase: 'cafe\u0301 au lait' });
  expect(`${await buffer(decrypt([await sample('version-1-passphrase.bin')], phrase))}`).toEqual('A sample.\n');
});

tap.test('a reader that follows the documented format opens a file', async () => {
  const plain = plainOf(CHUNK_BYTES + 5);
  const stored = await seal(plain, new Keyring({ passphrase: 'words' }));
  expect([`${stored.subarray(0, 8)}`, ...stored.subarray(8, 16)]).toEqual(['S3CLIENC', 1, 1, 17, 8, 1, 0, 0, 0]);
  const master = scryptSync('words', stored.subarray(16, 32), 32, { N: 2 ** 17, r: 8, p: 1, maxmem: 2 ** 28 });
  const keys = Buffer.from(hkdfSync('sha256', master, stored.subarray(32, 56), 's3cli encryption 1', 64));
  const mac = createHmac('sha256', keys.subarray(32)).update(stored.subarray(0, 56)).digest();
  expect(mac.equals(stored.subarray(56, 88))).toBeTrue();
  const parts = [stored.subarray(96, 96 + SEALED), stored.subarray(96 + SEALED)].map((chunk, index) => {
    const nonce = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, 0, 0, index, index]);
    const decipher = createDecipheriv('aes-256-gcm', keys.subarray(0, 32), nonce).setAuthTag(chunk.subarray(-16));
    return Buffer.concat([decipher.update(chunk.subarray(0, -16)), decipher.final()]);
  });
  expect(Buffer.concat(parts).equals(plain)).toBeTrue();
});

tap.test('2,000 files cost one scrypt to write and one to read, and each has a key of its own', async () => {
  const { createHook } = await import('node:async_hooks');
  let derivations = 0;
  const hook = createHook({ init: (_id, type) => type === 'SCRYPTREQUEST' && derivations++ }).enable();
  try {
    const [writer, reader] = [new Keyring({ passphrase: 'words' }), new Keyring({ passphrase: 'words' })];
    const files = await Promise.all(Array.from({ length: 2000 }, () => seal(Buffer.from('same'), writer)));
    expect(derivations).toEqual(1);
    const keys = await Promise.all(files.map((stored) => openHeader(stored, reader)));
    expect([derivations, new Set(keys.map((key) => key.toString('hex'))).size]).toEqual([2, 2000]);
  } finally {
    hook.disable();
  }
});

tap.test(
  'runs that write to one store share a salt, even when they race; a store that fails costs no error',
  async () => {
    const store = await openStore('memory:');
    const salts = [...(await Promise.all([1, 2, 3].map(() => sharedSalt(store)))), await sharedSalt(store)];
    expect(new Set(salts.map((salt) => salt.toString('hex'))).size).toEqual(1);
    await store.put('.s3cli/v1/salt', 'short');
    expect((await sharedSalt(store)).equals(await sharedSalt(store))).toBeTrue();
    await store.close();
    expect((await sharedSalt(store)).length).toEqual(16);
  },
);

tap.test('a key file gives the same key however it was saved', async () => {
  const stored = await seal(plainOf(3));
  const hex = KEY.toString('hex');
  const utf16 = Buffer.from(`\ufeff${hex}\r\n`, 'utf16le');
  const forms = [`${hex}\n`, `\ufeff${hex.toUpperCase()}\r\n`, utf16, Buffer.from(utf16).swap16()];
  for (const content of [...forms, `${KEY.toString('base64')}\n`, KEY.toString('base64url')]) {
    expect((await drain(decrypt([stored], await keyringOf(content)))).code).toBeUndefined();
  }
});

tap.test('a file that holds no key is refused without being quoted', async () => {
  const contents = ['', 'hunter2', 'ab'.repeat(16), 'ab'.repeat(33), Buffer.alloc(32), Buffer.alloc(1e5, 200)];
  const elsewhere = [root, join(root, 'absent')].map((keyFile) => new Keyring({ keyFile }));
  for (const keys of [...(await Promise.all(contents.map(keyringOf))), ...elsewhere]) {
    const error = await encrypt([], keys).catch((thrown) => thrown);
    expect([error.code, error.exitCode]).toEqual(['InvalidKeyFile', 2]);
    expect(JSON.stringify([error.message, error])).not.toContain('hunter2');
  }
});

tap.test('a source is closed when its reader stops early or fails', async () => {
  const stored = await seal(plainOf(3 * CHUNK_BYTES));
  let closed = 0;
  function* source() {
    try {
      yield* pieces(stored, [1000]);
    } finally {
      closed++;
    }
  }
  for await (const _ of await encrypt(source(), keyring)) break;
  for await (const _ of decrypt(source(), keyring)) break;
  await drain(decrypt(source(), new Keyring()));
  expect(closed).toEqual(3);
});

export default tap.start();
