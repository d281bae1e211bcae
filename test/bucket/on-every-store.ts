import { type Bucket, SmartBucket } from '../../ts/bucket/index.js';
import type { StoreConfig } from '../../ts/storage/index.js';
import { fixtures, type S3ServerFixture } from '../../ts_tapbundle/fixtures/index.js';
import { tap } from '../../ts_tapbundle/index.js';
import { onScopeEnd } from '../../ts_tapbundle/tap/index.js';
import { isolateAws } from '../storage/isolate-aws.js';

isolateAws();

export type StoreKind = 'memory' | 'fs' | 's3';

export interface BucketSetting {
  kind: StoreKind;
  smartBucket: SmartBucket;
  /** Empty, and named `bucket.name`. */
  bucket: Bucket;
  /** What the SmartBucket was made from. On fs and s3, another process can open it too. */
  target: StoreConfig;
  /** On s3: the server, with its request log and faults. */
  s3?: S3ServerFixture;
}

let buckets = 0;

/** A new SmartBucket with one empty bucket. All of it ends with the calling test. */
export async function openBucket(kind: StoreKind): Promise<BucketSetting> {
  const name = `bucket-${++buckets}`;
  const s3 = kind === 's3' ? await fixtures.s3Server({ bucket: name }) : undefined;
  const target = s3
    ? {
        provider: 's3',
        endpoint: s3.url,
        region: s3.descriptor.region,
        credentials: { accessKeyId: s3.descriptor.accessKey, secretAccessKey: s3.descriptor.accessSecret },
      }
    : { provider: kind, ...(kind === 'fs' && { root: await fixtures.tempDir() }) };
  const smartBucket = new SmartBucket(target);
  onScopeEnd(() => smartBucket.close());
  const bucket = await (s3 ? smartBucket.getBucketByName(name) : smartBucket.createBucket(name));
  return { kind, smartBucket, bucket, target, s3 };
}

/** Registers the test once for each kind of store. */
export function onEveryStore(
  name: string,
  test: (setting: BucketSetting) => Promise<unknown>,
  kinds: StoreKind[] = ['memory', 'fs', 's3'],
): void {
  for (const kind of kinds) tap.test(`${name} (${kind})`, async () => void (await test(await openBucket(kind))));
}
