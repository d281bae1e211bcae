import type { Context } from '../context.js';

/** The settings that give a reference its meaning. */
export interface Naming {
  /** What an alias stands for, named with or without `@`. */
  aliasOf(reference: string): string | undefined;
  /** The key in `bucket/key` or `s3://bucket/key`, if that is the bucket in use. */
  withoutBucket(reference: string): string | undefined;
}

export async function namingOf(_context: Context): Promise<Naming> {
  return { aliasOf: () => undefined, withoutBucket: () => undefined };
}
