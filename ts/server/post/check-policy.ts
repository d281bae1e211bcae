import { S3Error } from '../protocol/index.js';
import type { Condition, PostPolicy } from './parse-policy.js';

const NEEDS_NO_CONDITION = /^(?:awsaccesskeyid|signature|x-amz-signature|policy|x-ignore-.*)$/;

function refuse(reason: string): never {
  throw new S3Error('AccessDenied', `Invalid according to Policy: ${reason}`);
}

function holds({ operator, field, value }: Condition, actual: string): boolean {
  if (operator === 'eq') return actual === value;
  // A browser that is served `image/png, text/html` goes by the last.
  const entries = field === 'content-type' ? actual.split(',').map((type) => type.trim()) : [actual];
  return entries.every((entry) => entry.startsWith(value));
}

/**
 * Throws AccessDenied unless the policy is in force, each of its conditions holds, and each field has a condition. A
 * missing field counts as empty. The bucket counts as a field, and is the one that the request addresses.
 */
export function checkPolicy(policy: PostPolicy, form: ReadonlyMap<string, string>, bucket: string, now: number): void {
  if (now > policy.expiresAt) refuse('Policy expired.');
  const fields = new Map(form).set('bucket', bucket);
  for (const condition of policy.conditions) {
    const { operator, field, value } = condition;
    if (holds(condition, fields.get(field) ?? '')) continue;
    refuse(
      `Policy Condition failed: [${[operator, `$${field}`, value].map((part) => JSON.stringify(part)).join(', ')}]`,
    );
  }
  const covered = new Set(policy.conditions.map(({ field }) => field));
  const extra = [...fields.keys()].filter((name) => !covered.has(name) && !NEEDS_NO_CONDITION.test(name));
  if (extra.length > 0) refuse(`Extra input fields: ${extra.join(', ')}`);
}
