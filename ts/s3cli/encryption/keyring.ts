import { randomBytes, scrypt } from 'node:crypto';
import { missingKey, nothingToEncryptWith } from './encryption-errors.js';
import { readKeyFile } from './read-key-file.js';

export const SALT_BYTES = 16;
const COST = { logN: 17, r: 8, p: 1 };

interface Scrypt {
  kind: 'passphrase';
  logN: number;
  r: number;
  p: number;
  salt: Buffer;
}

/** How a file's master key comes from the user's secret. */
export type Derivation = { kind: 'key file' } | Scrypt;

export interface KeyringOptions {
  /** An absolute path. Where both are given, this one encrypts and either decrypts. */
  keyFile?: string;
  passphrase?: string;
  /** Asked once, at the first encryption with a passphrase: see `sharedSalt`. A random salt by default. */
  salt?: () => Promise<Buffer>;
}

/** The secrets of one run, which may be none. Make one and share it: nothing is read or derived early or twice. */
export class Keyring {
  readonly #options: KeyringOptions;
  readonly #derived = new Map<string, Promise<Buffer>>();
  #lastDerived: Promise<unknown> = Promise.resolve();
  #fileKey?: Promise<Buffer>;
  #salt?: Promise<Buffer>;

  constructor(options: KeyringOptions = {}) {
    this.#options = options;
  }

  async forWriting(): Promise<Derivation> {
    const { keyFile, passphrase, salt } = this.#options;
    if (keyFile) return { kind: 'key file' };
    if (!passphrase) throw nothingToEncryptWith();
    this.#salt ??= salt?.() ?? Promise.resolve(randomBytes(SALT_BYTES));
    return { kind: 'passphrase', ...COST, salt: await this.#salt };
  }

  /** Asked for before a run's first upload, so that a missing or unusable secret is one error, not one for each file. */
  async writingKey(): Promise<Buffer> {
    return this.masterKey(await this.forWriting());
  }

  async masterKey(derivation: Derivation): Promise<Buffer> {
    const { keyFile, passphrase } = this.#options;
    if (derivation.kind === 'key file') {
      if (!keyFile) throw missingKey('key file');
      this.#fileKey ??= readKeyFile(keyFile);
      return this.#fileKey;
    }
    if (!passphrase) throw missingKey('passphrase');
    const name = [derivation.logN, derivation.r, derivation.p, derivation.salt.toString('hex')].join();
    let key = this.#derived.get(name);
    if (!key) {
      // One at a time, because each holds 128 MiB or more.
      key = this.#lastDerived.then(() => derive(passphrase, derivation));
      this.#lastDerived = key.catch(() => undefined);
      this.#derived.set(name, key);
    }
    return key;
  }
}

function derive(passphrase: string, { logN, r, p, salt }: Scrypt): Promise<Buffer> {
  const N = 2 ** logN;
  return new Promise((resolve, reject) => {
    // Systems differ in whether an accented letter is typed as one code point or two.
    scrypt(passphrase.normalize('NFC'), salt, 32, { N, r, p, maxmem: 256 * N * r }, (error, key) =>
      error ? reject(error) : resolve(key),
    );
  });
}
