import { randomBytes } from 'node:crypto';
import type { BucketAdmin, ObjectStore } from '../../../ts/storage/index.js';
import { type CaseContext, NotApplicable } from '../case.js';
import { hasCode } from '../checks.js';
import { Sandbox } from '../sandbox.js';

export function adminOf({ bucketAdmin }: CaseContext): BucketAdmin {
  if (!bucketAdmin) throw new NotApplicable('the suite may not create buckets on this target');
  return bucketAdmin;
}

export function reopenerOf({ reopen }: CaseContext): (bucket?: string) => Promise<ObjectStore> {
  if (!reopen) throw new NotApplicable('the suite cannot open this target a second time');
  return reopen;
}

/** For work that changes a bucket's own settings, which the suite never does to the bucket it was given. */
export async function inScratchBucket(context: CaseContext, work: (store: Sandbox) => Promise<void>): Promise<void> {
  const [admin, reopen] = [adminOf(context), reopenerOf(context)];
  const name = `tstest-conformance-${randomBytes(6).toString('hex')}`;
  await admin.create(name);
  try {
    const store = await reopen(name);
    const sandbox = new Sandbox(store, '');
    await work(sandbox).finally(() => sandbox.end().finally(() => store.close()));
  } finally {
    await admin.remove(name);
  }
}

/** Skips the case on a bucket that forbids public objects, as its owner is free to. */
export async function unlessForbidden(store: Sandbox, putPublic: () => Promise<unknown>): Promise<void> {
  await putPublic().catch((error: unknown) => {
    const isForbidden = hasCode(error, 'Unsupported') || hasCode(error, 'AccessDenied');
    throw isForbidden && store.capabilities.publicRead ? new NotApplicable('the bucket forbids public objects') : error;
  });
}
