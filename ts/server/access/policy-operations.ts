import { receiveBytes } from '../body/index.js';
import type { BucketContext, Result } from '../context.js';
import { decodeText, field, S3Error, xmlDocument } from '../protocol/index.js';
import { refreshBucket, updateBucket } from '../store/index.js';
import { effectiveGrants, isPublicAcl } from './grants.js';
import { malformedPolicy, parsePolicy, policyOf } from './policy/index.js';

const MAX_POLICY_BYTES = 20 * 1024;
/** Bounds what is stored, since the limit above does not count white space. */
const MAX_SENT_BYTES = 10 * MAX_POLICY_BYTES;

function decodePolicy(bytes: Buffer): string {
  return decodeText(bytes, (encoding) =>
    malformedPolicy(`Policies must be valid JSON, and this is not valid ${encoding}`),
  );
}

/** S3 measures a policy without the white space between its tokens. */
function checkSize(text: string): void {
  let size = Buffer.byteLength(text);
  let quoted = false;
  for (let at = 0; at < text.length; at++) {
    if (text[at] === '\\') at++;
    else if (text[at] === '"') quoted = !quoted;
    else if (!quoted && text[at] <= ' ') size--;
  }
  if (size > MAX_POLICY_BYTES) {
    malformedPolicy(`Normalized policy document exceeds the maximum allowed size of ${MAX_POLICY_BYTES} bytes`);
  }
}

export async function putBucketPolicy(context: BucketContext): Promise<Result> {
  const bytes = await receiveBytes(context);
  if (bytes.length > MAX_SENT_BYTES) {
    malformedPolicy(`A policy may have ${MAX_POLICY_BYTES} bytes, and ${MAX_SENT_BYTES} with its white space`);
  }
  const policy = decodePolicy(bytes);
  checkSize(policy);
  const { isPublic } = parsePolicy(policy, context.bucket.name);
  await context.store.transact((change) => {
    const bucket = refreshBucket(change, context.bucket);
    if (isPublic && bucket.publicAccessBlock?.BlockPublicPolicy) {
      const message = `Access Denied: the policy is public, and ${bucket.name} has BlockPublicPolicy set.`;
      throw new S3Error('AccessDenied', message);
    }
    updateBucket(change, bucket, { policy, everShared: true });
  });
  return { status: 204 };
}

export function getBucketPolicy({ bucket }: BucketContext): Result {
  if (bucket.policy === undefined) throw new S3Error('NoSuchBucketPolicy', undefined, { BucketName: bucket.name });
  return { headers: { 'content-type': 'application/json' }, body: bucket.policy };
}

export async function deleteBucketPolicy({ store, bucket }: BucketContext): Promise<Result> {
  await store.transact((change) => updateBucket(change, bucket, { policy: undefined }));
  return { status: 204 };
}

export function getBucketPolicyStatus({ bucket }: BucketContext): Result {
  const isPublic = policyOf(bucket)?.isPublic || isPublicAcl(effectiveGrants(bucket));
  return { body: xmlDocument('PolicyStatus', field('IsPublic', isPublic)) };
}
