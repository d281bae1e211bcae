import { receiveXml } from '../body/index.js';
import type { BucketContext, Result } from '../context.js';
import { element, field, invalidArgument, S3Error, type XmlElement, xmlDocument } from '../protocol/index.js';
import { updateBucket } from '../store/index.js';
import { ALGORITHMS, type BucketEncryption, checkKeyId, DEFAULT_ENCRYPTION } from './encryption.js';

function choice<T extends string>(parent: XmlElement, name: string, allowed: readonly T[]): T {
  const text = parent.requiredText(name).trim();
  const value = allowed.find((one) => one === text);
  if (value && parent.all(name).length === 1) return value;
  throw new S3Error('MalformedXML', `${name} must be given once, as one of ${allowed.join(', ')}.`);
}

function readConfiguration(document: XmlElement): BucketEncryption {
  const [rule, ...more] = document.all('Rule');
  if (!rule || more.length > 0) throw new S3Error('MalformedXML', 'The configuration must have exactly one Rule.');
  const byDefault = rule.child('ApplyServerSideEncryptionByDefault');
  const blocked = rule.child('BlockedEncryptionTypes');
  const algorithm = byDefault ? choice(byDefault, 'SSEAlgorithm', ALGORITHMS) : 'AES256';
  const keyId = byDefault?.textOf('KMSMasterKeyID')?.trim() || undefined;
  if (keyId && algorithm === 'AES256') throw invalidArgument('KMSMasterKeyID', keyId, 'left out with AES256');
  return {
    algorithm,
    keyId: keyId && checkKeyId('KMSMasterKeyID', keyId),
    bucketKey: rule.child('BucketKeyEnabled') ? choice(rule, 'BucketKeyEnabled', ['true', 'false']) === 'true' : false,
    blocked: blocked?.children.length ? choice(blocked, 'EncryptionType', ['SSE-C', 'NONE'] as const) : undefined,
  };
}

export function getBucketEncryption({ bucket }: BucketContext): Result {
  const { algorithm, keyId, bucketKey, blocked } = bucket.encryption ?? DEFAULT_ENCRYPTION;
  const rule = element(
    'Rule',
    element('ApplyServerSideEncryptionByDefault', field('SSEAlgorithm', algorithm), field('KMSMasterKeyID', keyId)),
    field('BucketKeyEnabled', bucketKey),
    blocked ? element('BlockedEncryptionTypes', field('EncryptionType', blocked)) : '',
  );
  return { body: xmlDocument('ServerSideEncryptionConfiguration', rule) };
}

export async function putBucketEncryption(context: BucketContext): Promise<Result> {
  const encryption = readConfiguration(await receiveXml(context, 'ServerSideEncryptionConfiguration'));
  await context.store.transact((change) => updateBucket(change, context.bucket, { encryption }));
  return {};
}

/** Goes back to SSE-S3. */
export async function deleteBucketEncryption({ store, bucket }: BucketContext): Promise<Result> {
  await store.transact((change) => updateBucket(change, bucket, { encryption: undefined }));
  return { status: 204 };
}
