import type { ObjectStore } from '../../../storage/index.js';
import { CliError } from '../../cli-error.js';

const PATIENCE_MS = 30_000;

/** Makes one request that only reads: a listing of the bucket, or of the buckets. Rejects as the store does. */
export async function checkAccess(store: ObjectStore, what: 'bucket' | 'buckets', stop?: AbortSignal): Promise<void> {
  const timeout = AbortSignal.timeout(PATIENCE_MS);
  const signal = stop ? AbortSignal.any([stop, timeout]) : timeout;
  try {
    await (what === 'bucket' ? store.list({ limit: 1, signal }) : store.buckets.list({ signal }));
  } catch (error) {
    if (!timeout.aborted) throw error;
    throw new CliError('Unavailable', 'The store did not answer in 30 seconds', { help: 'Check the endpoint' });
  }
}
