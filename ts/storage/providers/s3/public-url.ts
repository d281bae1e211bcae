import { presignObject, urlAddress } from './presign-object.js';
import type { S3Connection } from './s3-connection.js';

/** The service's own URL is a presigned one without its query, so it follows every rule that the SDK has for hosts. */
export async function publicUrl(s3: S3Connection, key: string): Promise<string> {
  const base = s3.settings.publicUrl;
  if (base === undefined) return (await presignObject(s3, key, { expiresIn: 1 })).split('?')[0];
  return `${base}/${urlAddress(s3, key).Key.split('/').map(encodeURIComponent).join('/')}`;
}
