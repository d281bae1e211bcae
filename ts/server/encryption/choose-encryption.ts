import type { BucketContext } from '../context.js';
import { invalidArgument, S3Error } from '../protocol/index.js';
import type { ObjectSettings } from '../store/index.js';
import { digestKey, OBJECT_KEY, readCustomerKey } from './customer-key.js';
import { ALGORITHMS, checkKeyId, DEFAULT_ENCRYPTION } from './encryption.js';

export const SSE = 'x-amz-server-side-encryption';
export const KEY_ID = `${SSE}-aws-kms-key-id`;
export const CONTEXT = `${SSE}-context`;
export const BUCKET_KEY = `${SSE}-bucket-key-enabled`;

const KEY_UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/;

/** S3 reports a key by its ARN. Without a key it uses the one that AWS manages. */
function keyArn(region: string, keyId = 'alias/aws/s3'): string {
  const resource = KEY_UUID.test(keyId) ? `key/${keyId}` : keyId;
  return /^(key|alias)\//.test(resource) ? `arn:aws:kms:${region}:000000000000:${resource}` : resource;
}

function isContext(encoded: string): boolean {
  if (!/^[A-Za-z0-9+/]+={0,2}$/.test(encoded)) return false;
  try {
    const pairs: unknown = JSON.parse(Buffer.from(encoded, 'base64').toString());
    if (typeof pairs !== 'object' || !pairs || Array.isArray(pairs)) return false;
    return Object.values(pairs).every((value) => typeof value === 'string');
  } catch {
    return false;
  }
}

/** Sets a new object's encryption from the request, or else from the bucket. A copy's source has no say. */
export function chooseEncryption({ request: { headers }, bucket }: BucketContext, draft: ObjectSettings): void {
  const defaults = bucket.encryption ?? DEFAULT_ENCRYPTION;
  const asked = headers[SSE];
  const keyId = headers[KEY_ID];
  const context = headers[CONTEXT];
  const algorithm = asked === undefined ? defaults.algorithm : ALGORITHMS.find((name) => name === asked);
  if (!algorithm) throw invalidArgument(SSE, asked ?? '', `one of ${ALGORITHMS.join(', ')}`);
  if (keyId !== undefined && (asked === undefined || asked === 'AES256')) {
    throw invalidArgument(SSE, asked ?? '', `aws:kms or aws:kms:dsse when ${KEY_ID} is sent`);
  }
  const customerKey = readCustomerKey(headers, OBJECT_KEY);
  if (context !== undefined) {
    if (customerKey || algorithm === 'AES256') throw invalidArgument(CONTEXT, context, 'sent only with a KMS key');
    if (!isContext(context)) throw invalidArgument(CONTEXT, context, 'a JSON object of strings, in base64');
  }

  if (customerKey) {
    if (asked !== undefined) throw invalidArgument(SSE, asked, 'left out when a customer-provided key is sent');
    if (defaults.blocked === 'SSE-C') {
      throw new S3Error('AccessDenied', 'This bucket blocks customer-provided keys. See its BlockedEncryptionTypes.');
    }
    draft.customerKey = digestKey(customerKey);
  } else if (algorithm !== 'AES256') {
    const bucketKey = headers[BUCKET_KEY]?.toLowerCase() ?? String(defaults.bucketKey);
    if (bucketKey !== 'true' && bucketKey !== 'false') throw invalidArgument(BUCKET_KEY, bucketKey, 'true or false');
    const named = asked === undefined ? defaults.keyId : keyId === undefined ? undefined : checkKeyId(KEY_ID, keyId);
    // DSSE has no bucket keys.
    draft.kms = {
      algorithm,
      keyId: keyArn(bucket.region, named),
      bucketKey: bucketKey === 'true' && algorithm === 'aws:kms',
    };
  }
}
