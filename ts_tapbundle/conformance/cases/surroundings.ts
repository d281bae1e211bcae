import type { BucketAdmin, ObjectStore } from '../../../ts/storage/index.js';
import { type CaseContext, NotApplicable } from '../case.js';

/** What a target may offer beyond the one store and its prefix. A case that needs what is absent is skipped. */
export interface Surroundings {
  /** Only where the suite made the target itself, or was told that it may create buckets. */
  bucketAdmin?: BucketAdmin;
  /** Opens a further store on the same service. Those opened without a bucket's name share their objects. */
  reopen?: (bucket?: string) => Promise<ObjectStore>;
}

export type WideContext = CaseContext & Surroundings;

export function adminOf({ bucketAdmin }: Surroundings): BucketAdmin {
  if (!bucketAdmin) throw new NotApplicable('the suite may not create buckets on this target');
  return bucketAdmin;
}

export function reopenerOf({ reopen }: Surroundings): (bucket?: string) => Promise<ObjectStore> {
  if (!reopen) throw new NotApplicable('the suite cannot open this target a second time');
  return reopen;
}
