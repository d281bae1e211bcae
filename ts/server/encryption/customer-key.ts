// SSE-C. No error here may carry the value of a header: with the headers mixed up, any of them could be the key.
import { createHmac, hash, randomBytes, timingSafeEqual } from 'node:crypto';
import { type RequestHeaders, S3Error } from '../protocol/index.js';

/** All that is kept of a customer's key: enough to know it again. Both are base64. */
export interface KeyDigest {
  salt: string;
  digest: string;
}

export interface KeyHeaders {
  algorithm: string;
  key: string;
  md5: string;
}

function keyHeaders(prefix: string): KeyHeaders {
  const stem = `${prefix}-server-side-encryption-customer`;
  return { algorithm: `${stem}-algorithm`, key: `${stem}-key`, md5: `${stem}-key-md5` };
}

export const OBJECT_KEY = keyHeaders('x-amz');
export const SOURCE_KEY = keyHeaders('x-amz-copy-source');

function refuse(name: string, problem: string): never {
  throw new S3Error('InvalidArgument', `${name} ${problem}.`, { ArgumentName: name });
}

/** The key that a request brings, if it has any of the three headers. Throws unless all three agree. */
export function readCustomerKey(headers: RequestHeaders, names: KeyHeaders): Buffer | undefined {
  const algorithm = headers[names.algorithm];
  const encoded = headers[names.key];
  const md5 = headers[names.md5];
  if (algorithm === undefined && encoded === undefined && md5 === undefined) return undefined;
  const missing = 'must be sent with the other headers of a customer-provided key';
  if (!algorithm) refuse(names.algorithm, missing);
  if (!encoded) refuse(names.key, missing);
  if (!md5) refuse(names.md5, missing);
  if (algorithm !== 'AES256') {
    const details = { ArgumentName: names.algorithm };
    throw new S3Error('InvalidEncryptionAlgorithmError', `${names.algorithm} must be AES256.`, details);
  }
  if (!/^[A-Za-z0-9+/]{43}=?$/.test(encoded)) refuse(names.key, 'must be 32 bytes in base64');
  const key = Buffer.from(encoded, 'base64');
  if (hash('md5', key, 'base64') !== md5) refuse(names.md5, 'must be the MD5 of the key, in base64');
  return key;
}

const digestOf = (key: Buffer, salt: string): Buffer => createHmac('sha256', salt).update(key).digest();

export function digestKey(key: Buffer): KeyDigest {
  const salt = randomBytes(16).toString('base64');
  return { salt, digest: digestOf(key, salt).toString('base64') };
}

/** Throws unless the request brings the key that was stored, or neither has one. */
export function checkCustomerKey(headers: RequestHeaders, names: KeyHeaders, stored: KeyDigest | undefined): void {
  const key = readCustomerKey(headers, names);
  if (!stored) {
    if (!key) return;
    throw new S3Error('InvalidRequest', `No customer-provided key was used for this data. Leave out ${names.key}.`);
  }
  if (!key) {
    throw new S3Error('InvalidRequest', `A customer-provided key was used for this data. Send it in ${names.key}.`);
  }
  if (!timingSafeEqual(digestOf(key, stored.salt), Buffer.from(stored.digest, 'base64'))) {
    throw new S3Error('InvalidRequest', `${names.key} is not the key that was used for this data.`);
  }
}
