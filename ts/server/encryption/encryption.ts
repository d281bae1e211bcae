// Encryption is simulated: what was asked for is checked, kept and reported, and the bytes are stored as they came.
import { invalidArgument } from '../protocol/index.js';
import type { KeyDigest } from './customer-key.js';

export const ALGORITHMS = ['AES256', 'aws:kms', 'aws:kms:dsse'] as const;
type Algorithm = (typeof ALGORITHMS)[number];

interface KmsEncryption {
  algorithm: Exclude<Algorithm, 'AES256'>;
  keyId: string;
  bucketKey: boolean;
}

export interface BucketEncryption {
  algorithm: Algorithm;
  keyId?: string;
  bucketKey: boolean;
  /** BlockedEncryptionTypes, if it was given. */
  blocked?: 'SSE-C' | 'NONE';
}

declare module '../store/records.js' {
  /** An object with neither field has SSE-S3. */
  interface ObjectSettings {
    kms?: KmsEncryption;
    customerKey?: KeyDigest;
  }
  interface BucketRecord {
    encryption?: BucketEncryption;
  }
}

/** What S3 gives every bucket. */
export const DEFAULT_ENCRYPTION: BucketEncryption = { algorithm: 'AES256', bucketKey: false };

/** There is no key service, so any name will do that can be sent back in a header. */
export function checkKeyId(name: string, keyId: string): string {
  if (/^[\x21-\x7e]{1,2048}$/.test(keyId)) return keyId;
  throw invalidArgument(name, keyId.slice(0, 2049), 'the id, alias or ARN of a KMS key');
}
