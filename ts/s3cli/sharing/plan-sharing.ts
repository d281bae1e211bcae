import { randomUUID } from 'node:crypto';
import type { ObjectStore, PutOptions } from '../../storage/index.js';
import { parseDuration } from '../../text/index.js';
import { CliError, codeOf, usageError } from '../cli-error.js';
import type { Context } from '../context.js';
import { explainError } from '../explain-error.js';
import { RESERVED_PREFIX } from '../files/index.js';
import { checkPublicUrl, publicUrls } from './public-url.js';

const DAY = 86_400_000;
const MAX_DAYS = 36_500;

/** `--public` and `--expires`, as they were typed. */
export interface SharingFlags {
  public?: boolean;
  expires?: string;
}

/** What to add to a file's output. Each is there only if its flag was given. */
export interface Shared {
  url?: string;
  expiresAt?: string;
}

export interface SharingPlan {
  /** To be passed to each put or copy. */
  options: Pick<PutOptions, 'public' | 'expiresInDays'>;
  /** Call once the object and its ID are stored. Throws, saying what to change, if a flag did not take effect. */
  confirm(key: string): Promise<Shared>;
}

/** Call once, before anything is uploaded: it refuses what the store cannot do. Without flags it costs nothing. */
export async function planSharing(context: Context, flags: SharingFlags): Promise<SharingPlan> {
  const { signal } = context.io;
  const days = flags.expires === undefined ? undefined : wholeDays(flags.expires);
  const store = await context.store();
  const urlOf = flags.public ? await publicUrls(context) : undefined;
  if (days) await prepareExpiry(store, days, signal);
  const takesAcl = flags.public === true && (await acceptsPublicFiles(store, signal));
  let hasWarned = false;

  async function expiryOf(key: string): Promise<string | undefined> {
    const { expiresAt } = await store.head(key, { signal });
    if (!expiresAt && !hasWarned) {
      hasWarned = true;
      context.output.warn('The service took the rule for expiry, but does not say when it will delete the file.');
    }
    return expiresAt?.toISOString();
  }

  return {
    options: { ...(takesAcl && { public: true }), ...(days && { expiresInDays: days }) },
    async confirm(key) {
      const expiresAt = days ? await expiryOf(key) : undefined;
      const url = await urlOf?.(key);
      if (url) await checkPublicUrl(context, url, key, takesAcl ? 'aclIgnored' : 'noAcl');
      return { ...(url && { url }), ...(expiresAt && { expiresAt }) };
    },
  };
}

function wholeDays(text: string): number {
  const days = (parseDuration(text) ?? 0) / DAY;
  if (days <= 0 || days > MAX_DAYS) {
    throw usageError('--expires needs a duration from 1d to 36500d', 'Write it as 7d, 24h or 2w', { Given: text });
  }
  if (Number.isInteger(days)) return days;
  throw usageError(
    'Storage services expire files only after whole days',
    `Use --expires ${Math.ceil(days)}d. For a link that ends sooner, keep the file private and use "s3cli share --expires"`,
    { Given: text },
  );
}

async function prepareExpiry(store: ObjectStore, expiresInDays: number, signal?: AbortSignal): Promise<void> {
  if (!store.capabilities.expiry) {
    throw new CliError('Unsupported', 'This provider cannot expire files; nothing was stored', {
      details: { Provider: store.name === 'fs' ? 'local' : store.name },
      help: 'Nothing there would delete the file when its time is up. Leave --expires out, or use a service with lifecycle rules',
    });
  }
  await tryOut(store, { expiresInDays, signal }).catch((error: unknown) => {
    if (!isRefusal(error)) throw error;
    const { code, details } = explainError(error);
    throw new CliError(code, 'Files cannot be made to expire in this bucket; nothing was stored', {
      details,
      help: 'Change what the cause names, or leave --expires out',
    });
  });
}

/** A bucket that refuses public ACLs may still be public by its policy or through a CDN, which only a read can tell. */
async function acceptsPublicFiles(store: ObjectStore, signal?: AbortSignal): Promise<boolean> {
  if (!store.capabilities.publicRead) return false;
  try {
    await tryOut(store, { public: true, signal });
    return true;
  } catch (error) {
    if (isRefusal(error)) return false;
    throw error;
  }
}

/** Learns from an empty object what the bucket allows, since a stream cannot be uploaded a second time. */
async function tryOut(store: ObjectStore, options: PutOptions): Promise<void> {
  const key = `${RESERVED_PREFIX}v1/trial-${randomUUID()}`;
  await store.put(key, '', options);
  // Keys that may upload but not delete leave it behind, hidden.
  await store.delete(key).catch(() => undefined);
}

function isRefusal(error: unknown): boolean {
  return ['Unsupported', 'AccessDenied'].includes(codeOf(error) ?? '');
}
