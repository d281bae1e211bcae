import { createHash, type Hash, hash } from 'node:crypto';
import type { Context } from '../context.js';
import { S3Error } from '../protocol/index.js';
import type { Checksum } from '../store/index.js';
import { AwsChunkedDecoder } from './aws-chunked-decoder.js';
import { CHECKSUMS } from './checksums.js';
import type { DeclaredBody } from './declared-body.js';

export interface Digests {
  /** The MD5 in hex. */
  etag: string;
  checksum?: Checksum;
}

/** Takes decoded bytes. It returns a promise to pause the client until that settles. */
export type Sink = (chunk: Buffer) => Promise<void> | undefined;

/** Makes no Hash object for a body that arrives in one chunk, as small ones do. */
class HexDigest {
  #first?: Buffer;
  #hash?: Hash;

  constructor(private readonly algorithm: string) {}

  update(chunk: Buffer): void {
    if (this.#first) {
      this.#hash ??= createHash(this.algorithm).update(this.#first);
      this.#hash.update(chunk);
    } else this.#first = chunk;
  }

  digest(): string {
    return this.#hash?.digest('hex') ?? hash(this.algorithm, this.#first ?? '');
  }
}

const disconnected = (): S3Error => new S3Error('IncompleteBody', 'The client went away before the end of the body.');

/**
 * Passes the decoded body to `sink`, never more than the declared size. Resolves only if all that was declared holds:
 * length, signatures, payload hash, Content-MD5 and checksum. Otherwise the caller must discard what `sink` was given.
 */
export function readBody({ request, identity }: Context, declared: DeclaredBody, sink: Sink): Promise<Digests> {
  const { incoming, outgoing } = request;
  const { algorithm } = declared;
  const md5 = new HexDigest('md5');
  const sha256 = declared.sha256 ? new HexDigest('sha256') : undefined;
  const hasher = algorithm && CHECKSUMS[algorithm].create();
  let size = 0;
  let busy: Promise<void> | undefined;

  const take = (chunk: Buffer): void => {
    size += chunk.length;
    if (declared.size !== undefined && size > declared.size) throw new S3Error('IncompleteBody');
    md5.update(chunk);
    sha256?.update(chunk);
    hasher?.update(chunk);
    const wait = sink(chunk);
    if (wait) busy = busy ? Promise.all([busy, wait]).then(() => {}) : wait;
  };
  const decoder = declared.awsChunked ? new AwsChunkedDecoder(take, identity.chunkSignatures) : undefined;

  const verify = (): Digests => {
    const trailers = decoder?.end();
    if (declared.size !== undefined && size !== declared.size) throw new S3Error('IncompleteBody');
    const expected = declared.trailer ? trailers?.get(declared.trailer) : declared.checksum;
    if (declared.trailer ? expected === undefined || trailers?.size !== 1 : trailers?.size) {
      throw new S3Error('MalformedTrailerError');
    }
    if (sha256?.digest() !== declared.sha256) throw new S3Error('XAmzContentSHA256Mismatch');
    const etag = md5.digest();
    if (declared.md5 && declared.md5 !== etag) throw new S3Error('BadDigest', 'Content-MD5 does not match the body.');
    if (!algorithm || !hasher) return { etag };
    const value = hasher.digest('base64');
    if (expected !== undefined && expected !== value) {
      throw new S3Error('BadDigest', `The ${algorithm} checksum does not match the body.`);
    }
    return { etag, checksum: { algorithm, type: 'FULL_OBJECT', value } };
  };

  return new Promise((resolve, reject) => {
    if (incoming.destroyed) throw disconnected();
    const fail = (error: unknown): void => {
      // The rest is read and dropped, so that a client that is still sending gets to see the error.
      incoming.off('data', onData).off('end', onEnd).resume();
      reject(error);
    };
    const onData = (chunk: Buffer): void => {
      try {
        if (decoder) decoder.write(chunk);
        else take(chunk);
        if (busy) incoming.pause();
      } catch (error) {
        fail(error);
      }
      busy?.then(() => incoming.resume(), fail);
      busy = undefined;
    };
    const onEnd = (): void => {
      try {
        resolve(verify());
      } catch (error) {
        reject(error);
      }
    };
    incoming.on('data', onData).on('end', onEnd);
    incoming.on('close', () => {
      if (!incoming.readableEnded) fail(disconnected());
    });
    // Only now, so that a request that is refused for its headers never sends its body.
    if (request.headers.expect) outgoing.writeContinue();
  });
}
