import { openStore } from '../../ts/storage/index.js';
import { fixtures } from '../../ts_tapbundle/fixtures/index.js';
import { onScopeEnd } from '../../ts_tapbundle/tap/index.js';
import { isolateAws } from './isolate-aws.js';

export const PART = 5 * 1024 * 1024;

/** A store on our own server, and the way to open more on the same bucket. */
export async function servedStore(config = {}) {
  isolateAws();
  const s3 = await fixtures.s3Server();
  const credentials = { accessKeyId: s3.env.AWS_ACCESS_KEY_ID, secretAccessKey: s3.env.AWS_SECRET_ACCESS_KEY };
  async function open(more = {}) {
    const settings = { bucket: s3.bucket, endpoint: s3.url, credentials, partSize: PART };
    const store = await openStore({ provider: 's3', ...settings, ...config, ...more });
    onScopeEnd(() => store.close());
    return store;
  }
  return { store: await open(), open, s3 };
}
