import { hash } from 'node:crypto';
import type { IStorageCredential } from '../config.js';
import { S3Error } from '../protocol/index.js';
import type { Account } from '../store/index.js';
import type { ChunkSignatures } from './chunk-signatures.js';

/** Who made a request. */
export interface Identity {
  /** Undefined for an anonymous request. */
  account?: Account;
  /** The account is the one that signed a POST form, whatever else signed the request. */
  byForm?: boolean;
  /** Present when the request's signature also vouches for the chunks of its body. */
  chunkSignatures?: ChunkSignatures;
}

export interface AccessKey {
  id: string;
  secret: string;
  account: Account;
}

const SHARED_ACCOUNT = 'tstest-kit';

/** The server's credentials and the accounts behind them. */
export class Keyring {
  readonly #keys = new Map<string, AccessKey>();
  readonly #accounts = new Map<string, Account>();
  readonly #emails = new Map<string, Set<Account>>();
  /** Owns what is made through the API, and everything while authentication is off. */
  readonly firstAccount: Account;

  constructor(credentials: IStorageCredential[]) {
    for (const { accessKeyId: id, secretAccessKey: secret, userId, email } of credentials) {
      const named = credentials.find((other) => other.userId === userId && other.displayName !== undefined);
      const accountId = userId ?? hash('sha256', SHARED_ACCOUNT);
      const account = this.#accounts.get(accountId) ?? {
        id: accountId,
        displayName: named?.displayName ?? userId ?? SHARED_ACCOUNT,
      };
      this.#accounts.set(accountId, account);
      if (email) this.#emails.set(email.toLowerCase(), new Set([...this.accountsWithEmail(email), account]));
      this.#keys.set(id, { id, secret, account });
    }
    this.firstAccount = this.require(credentials[0].accessKeyId).account;
  }

  findAccount(id: string): Account | undefined {
    return this.#accounts.get(id);
  }

  /** Letter case does not matter. */
  accountsWithEmail(email: string): Account[] {
    return [...(this.#emails.get(email.toLowerCase()) ?? [])];
  }

  /** Throws InvalidAccessKeyId. */
  require(id: string): AccessKey {
    const key = this.#keys.get(id);
    if (!key) throw new S3Error('InvalidAccessKeyId', undefined, { AWSAccessKeyId: id });
    return key;
  }
}
