import type { Bucket } from '../bucket.js';
import { storeOf } from '../deferred-store.js';
import type { Place } from '../fast/index.js';

export async function placeIn(bucket: Bucket, key: string): Promise<Place> {
  return { store: await storeOf(bucket), bucket: bucket.name, key };
}
