import type { LifecycleRule } from '@aws-sdk/client-s3';
import type { ISmartStorageConfig } from '../../../ts/server/index.js';
import { Bucket, openServer } from '../open-server.js';

export const START = Date.parse('2030-01-01T10:30:00Z');

/** A server whose clock stands at START until it is advanced, and a client that signs with that time. */
export async function openDated(config: ISmartStorageConfig = {}) {
  const opened = await openServer({ clock: { now: () => START }, ...config });
  const s3 = opened.connect({ systemClockOffset: START - Date.now() });
  return {
    s3,
    advance: (by: string | number) => opened.server.clock.advance(by),
    put: (Key: string, Body: string | Buffer = Key) => s3.putObject({ Bucket, Key, Body }),
    text: async (Key: string) => (await s3.getObject({ Bucket, Key })).Body?.transformToString(),
    keys: async () => (await s3.listObjectsV2({ Bucket })).Contents?.map((entry) => entry.Key) ?? [],
    /** Puts enabled rules, which cover the whole bucket unless they say otherwise. */
    rules: (...rules: Partial<LifecycleRule>[]) =>
      s3.putBucketLifecycleConfiguration({
        Bucket,
        LifecycleConfiguration: {
          Rules: rules.map((rule) => ({ Status: 'Enabled', ...('Prefix' in rule ? {} : { Filter: {} }), ...rule })),
        },
      }),
  };
}
