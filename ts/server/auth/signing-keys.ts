import { createHmac } from 'node:crypto';
import { HmacKey } from './hmac-key.js';
import type { AccessKey } from './keyring.js';

const MAX_SCOPES = 64;
const derived = new WeakMap<AccessKey, Map<string, HmacKey>>();

/** The key that SigV4 derives from a secret for `DATE/REGION/s3/aws4_request`. */
export function sigV4Key(accessKey: AccessKey, scope: string): HmacKey {
  let byScope = derived.get(accessKey);
  const known = byScope?.get(scope);
  if (known) return known;
  let bytes = Buffer.from(`AWS4${accessKey.secret}`);
  for (const step of scope.split('/')) bytes = createHmac('sha256', bytes).update(step).digest();
  if (!byScope || byScope.size >= MAX_SCOPES) {
    byScope = new Map();
    derived.set(accessKey, byScope);
  }
  const key = new HmacKey('sha256', bytes);
  byScope.set(scope, key);
  return key;
}

export function sigV2Key({ secret }: AccessKey): HmacKey {
  return new HmacKey('sha1', Buffer.from(secret));
}
