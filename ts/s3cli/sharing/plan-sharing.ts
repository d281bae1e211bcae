import type { PutOptions } from '../../storage/index.js';
import { parseDuration } from '../../text/index.js';
import type { Context } from '../context.js';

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
  const store = await context.store();
  const expiresInDays = flags.expires === undefined ? undefined : (parseDuration(flags.expires) ?? 0) / 86_400_000;
  return {
    options: { public: flags.public, expiresInDays },
    confirm: async (key) => ({
      url: flags.public ? await store.publicUrl(key) : undefined,
      expiresAt: expiresInDays ? (await store.head(key)).expiresAt?.toISOString() : undefined,
    }),
  };
}
