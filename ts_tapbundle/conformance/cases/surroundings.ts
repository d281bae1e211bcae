import type { BucketAdmin, ObjectStore } from '../../../ts/storage/index.js';
import { type CaseContext, NotApplicable } from '../case.js';

export function adminOf({ bucketAdmin }: CaseContext): BucketAdmin {
  if (!bucketAdmin) throw new NotApplicable('the suite may not create buckets on this target');
  return bucketAdmin;
}

export function reopenerOf({ reopen }: CaseContext): (bucket?: string) => Promise<ObjectStore> {
  if (!reopen) throw new NotApplicable('the suite cannot open this target a second time');
  return reopen;
}
