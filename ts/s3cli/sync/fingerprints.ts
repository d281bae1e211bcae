import { createHmac, hkdfSync } from 'node:crypto';
import { keyringOf } from '../transfer/index.js';
import type { Side } from './open-side.js';

/** The metadata that lets any machine compare an object with a file without reading the object. */
export const FINGERPRINT = 's3cli-sync';

export function plainFingerprint(hash: string): string {
  return `1:sha256:${hash}`;
}

/** An encrypted object's fingerprint is keyed and bound to its key, so it shows neither the content nor equal files. */
export function keyedFingerprints({ context }: Side): (key: string, hash: string) => Promise<string> {
  let secret: Promise<Buffer> | undefined;
  const derive = async (): Promise<Buffer> => {
    const master = await (await keyringOf(context)).writingKey();
    return Buffer.from(hkdfSync('sha256', master, '', 's3cli sync fingerprint 1', 32));
  };
  return async (key, hash) => {
    secret ??= derive();
    const mac = createHmac('sha256', await secret).update(hash + key);
    return `1:hmac:${mac.digest('base64url')}`;
  };
}
