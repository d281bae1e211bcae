import type { BucketRecord } from '../../store/index.js';
import { type Policy, parsePolicy } from './parse-policy.js';

const MAX_CACHED = 1000;

/** By bucket id, not by record: a catalog on disk gives a new record for every read. */
const cache = new Map<string, { text: string; policy: Policy }>();

/** The bucket's policy, parsed once for as long as its text stays the same. */
export function policyOf({ id, name, policy: text }: BucketRecord): Policy | undefined {
  if (text === undefined) return undefined;
  const cached = cache.get(id);
  if (cached?.text === text) return cached.policy;
  const policy = parsePolicy(text, name);
  if (cache.size >= MAX_CACHED) cache.delete(cache.keys().next().value ?? '');
  cache.set(id, { text, policy });
  return policy;
}
