import { hash } from 'node:crypto';
import type { IStorageCredential } from '../config.js';
import { S3Error } from '../protocol/index.js';
import type { Account } from '../store/index.js';
import type { ChunkSignatures } from './chunk-signatures.js';

/** Who made a request. */
export interface Identity {
  /** Undefined for an anonymous request. */
  account?: Account;
  /** Present when the request's signature also vouches for the chunks of its body. */
  chunkSignatures?: ChunkSignatures;
}

export interface AccessKey {
  id: string;
  secret: string;
  account: Account;
  /** SigV4 keys already derived from the secret, by credential scope. */
  signingKeys: Map<string, Buffer>;
}

const SHARED_ACCOUNT = 'tstest-kit';

/** The server's credentials and the accounts behind them. */
export class Keyring {
  readonly #keys = new Map<string, AccessKey>();
  /** Owns what is made through the API, and everything while authentication is off. */
  readonly firstAccount: Account;

  constructor(credentials: IStorageCredential[]) {
    for (const { accessKeyId: id, secretAccessKey: secret, userId, displayName } of credentials) {
      const account = {
        id: userId ?? hash('sha256', SHARED_ACCOUNT),
        displayName: displayName ?? userId ?? SHARED_ACCOUNT,
      };
      this.#keys.set(id, { id, secret, account, signingKeys: new Map() });
    }
    this.firstAccount = this.require(credentials[0].accessKeyId).account;
  }

  /** Throws InvalidAccessKeyId. */
  require(id: string): AccessKey {
    const key = this.#keys.get(id);
    if (!key) throw new S3Error('InvalidAccessKeyId', undefined, { AWSAccessKeyId: id });
    return key;
  }
}
