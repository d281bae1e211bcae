import { usageError } from '../cli-error.js';
import type { Context } from '../context.js';

export const SCHEME = 's3://';

/** The settings that give a reference its meaning. */
export interface Naming {
  /** What an alias stands for, named with or without `@`. */
  aliasOf(reference: string): string | undefined;
  /** The key in `bucket/key`, if that is the bucket in use. An `s3://` URL of any other place is refused. */
  withoutBucket(reference: string): string | undefined;
}

export async function namingOf(context: Context): Promise<Naming> {
  const { aliases, bucket, prefix = '' } = await context.settings();
  const folder = prefix.replace(/^\/+|\/+$/g, '');
  const start = bucket && `${[bucket, folder].filter(Boolean).join('/')}/`;
  return {
    aliasOf: (reference) => aliases.get(reference) ?? aliases.get(reference.replace(/^@/, '')),
    withoutBucket(reference) {
      if (!reference.startsWith(SCHEME)) {
        return start && reference.startsWith(start) ? reference.slice(start.length) : undefined;
      }
      const path = reference.slice(SCHEME.length);
      if (start && `${path}/`.startsWith(start)) return path.slice(start.length);
      throw usageError(
        'This lies outside the bucket in use',
        'Choose the bucket with --bucket or --profile; "s3cli sync" copies between buckets',
        { Given: reference, 'In use': start ? SCHEME + start : 'no bucket' },
      );
    },
  };
}
