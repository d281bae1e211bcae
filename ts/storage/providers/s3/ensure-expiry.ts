import { setTimeout as pause } from 'node:timers/promises';
import { StorageError } from '../../storage-error.js';
import { expiryRuleState, ruleId, withExpiryRule, withoutExpiryRule } from './expiry-rules.js';
import { readLifecycle, writeLifecycle } from './lifecycle-document.js';
import { HOLD_MS, lockLifecycle } from './lock-lifecycle.js';
import type { S3Connection } from './s3-connection.js';
import { statusOf } from './translate-error.js';

const ATTEMPTS = 6;
/** Without a lock: how long a rival that read the rules before our write is given to overwrite it. */
const SETTLE_MS = 1000;

const FAULTS = {
  changed: 'is disabled or was changed, so the object would not expire. Restore the rule, or delete it.',
  widened: 'has lost its tag filter, so it deletes objects that were not meant to expire. Delete the rule at once.',
};

/** Puts that run at once share one check. None is remembered, so a rule that was deleted comes back. */
const running = new WeakMap<S3Connection, Map<number, Promise<void>>>();

/** Resolves once the bucket has been seen to hold the rule that deletes objects tagged for these days. */
export function ensureExpiry(s3: S3Connection, days: number, signal: AbortSignal | undefined): Promise<void> {
  const checks = running.get(s3) ?? new Map<number, Promise<void>>();
  running.set(s3, checks);
  const check =
    checks.get(days) ??
    addRule(s3, days)
      .catch((error: unknown) => Promise.reject(refusal(s3, error)))
      .finally(() => checks.delete(days));
  checks.set(days, check);
  // The signal ends only this caller's wait: the check may be shared, and may hold the lock.
  return new Promise((resolve, reject) => {
    const onAbort = (): void => reject(signal?.reason);
    signal?.addEventListener('abort', onAbort);
    check.then(resolve, reject).finally(() => signal?.removeEventListener('abort', onAbort));
  });
}

async function addRule(s3: S3Connection, days: number): Promise<void> {
  if (hasRule((await readLifecycle(s3)).xml, days)) return;
  const unlock = await lockLifecycle(s3);
  const signal = AbortSignal.timeout(HOLD_MS);
  try {
    for (let attempt = 0; ; attempt++) {
      const document = await readLifecycle(s3, signal);
      if (attempt > 0 && ['changed', 'widened'].includes(expiryRuleState(document.xml, days))) {
        // A service that drops the filter would expire the whole bucket.
        await writeLifecycle(s3, { ...document, xml: withoutExpiryRule(document.xml, days) }).catch(
          (cause: unknown) => {
            const message = `The service altered the new lifecycle rule ${ruleId(days)}, which may now delete other objects. Delete the rule at once.`;
            throw new StorageError('Unsupported', message, { cause: s3.failure(cause, { action: 'remove the rule' }) });
          },
        );
        const message =
          'The service does not keep lifecycle rules that go by tag, so objects cannot be made to expire there.';
        throw new StorageError('Unsupported', message);
      }
      if (hasRule(document.xml, days)) return;
      if (attempt === ATTEMPTS) break;
      await writeLifecycle(s3, { ...document, xml: withExpiryRule(document.xml, days) }, signal).catch(
        (error: Error) => {
          if (error.name !== 'OperationAborted') throw error;
        },
      );
      // New rules can take a moment to show, and the next holder of the lock must not read the old ones.
      await pause(unlock ? attempt * 500 : SETTLE_MS * (1 + Math.random()));
    }
  } catch (error) {
    if (!signal.aborted) throw error;
  } finally {
    await unlock?.();
  }
  const message = 'The lifecycle rule for expiry did not show in the bucket, so nothing was stored. Try again.';
  throw new StorageError('Unavailable', message);
}

/** A rule that no longer does its job is not repaired: someone changed it on purpose. */
function hasRule(xml: string, days: number): boolean {
  const state = expiryRuleState(xml, days);
  if (state === 'sound' || state === 'missing') return state === 'sound';
  throw new StorageError('Unsupported', `The bucket's lifecycle rule ${ruleId(days)} ${FAULTS[state]}`);
}

function refusal(s3: S3Connection, error: unknown): StorageError {
  const failure = s3.failure(error, { action: 'set up the lifecycle rule for expiry' });
  const { code, message, cause } = failure;
  if (code === 'AccessDenied') {
    const rights = 's3:GetLifecycleConfiguration, s3:PutLifecycleConfiguration and s3:PutObjectTagging';
    return new StorageError(code, `${message} Expiry needs ${rights}.`, { cause });
  }
  const isRefused =
    [400, 404, 405, 501].includes(statusOf(error) ?? 0) && code !== 'NoSuchBucket' && code !== 'InvalidConfig';
  if (!isRefused) return failure;
  return new StorageError('Unsupported', `${message} Objects cannot be made to expire in this bucket.`, { cause });
}
