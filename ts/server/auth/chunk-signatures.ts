import { hash } from 'node:crypto';
import { S3Error } from '../protocol/index.js';
import type { HmacKey } from './hmac-key.js';
import type { Claim } from './sigv4-claim.js';

const EMPTY_SHA256 = 'e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855';

/** The chain of signatures in an aws-chunked body. Each covers the one before, back to the request's own. */
export class ChunkSignatures {
  #previous: string;

  constructor(
    private readonly signingKey: HmacKey,
    private readonly claim: Claim,
  ) {
    this.#previous = claim.signature;
  }

  /** Throws SignatureDoesNotMatch. */
  verifyChunk(sha256: string, signature: string): void {
    this.#verify('PAYLOAD', `${EMPTY_SHA256}\n${sha256}`, signature);
  }

  /** `trailer` is each trailing header as `name:value\n`. Throws SignatureDoesNotMatch. */
  verifyTrailer(trailer: string, signature: string): void {
    this.#verify('TRAILER', hash('sha256', trailer), signature);
  }

  #verify(kind: 'PAYLOAD' | 'TRAILER', hashes: string, signature: string): void {
    const { timestamp, scope } = this.claim;
    const stringToSign = `AWS4-HMAC-SHA256-${kind}\n${timestamp}\n${scope}\n${this.#previous}\n${hashes}`;
    if (!this.signingKey.signed(stringToSign, signature)) {
      const message = `The signature of ${kind === 'PAYLOAD' ? 'a chunk' : 'the trailer'} of the body does not match.`;
      throw new S3Error('SignatureDoesNotMatch', message, { StringToSign: stringToSign });
    }
    this.#previous = signature;
  }
}
