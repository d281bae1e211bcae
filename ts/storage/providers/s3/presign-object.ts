import { GetObjectCommand, PutObjectCommand } from '@aws-sdk/client-s3';
import type { PresignOptions } from '../../provider.js';
import { invalidKey, StorageError } from '../../storage-error.js';
import type { S3Connection } from './s3-connection.js';

const MAX_SECONDS = 7 * 24 * 3600;

/** The address of a key that a URL can carry. */
export function urlAddress(s3: S3Connection, key: string): { Bucket: string; Key: string } {
  const address = s3.address(key);
  if (/(^|\/)\.\.?(\/|$)/.test(address.Key)) {
    throw invalidKey(key, 'browsers would fold its "." or ".." out of the URL');
  }
  return address;
}

export async function presignObject(
  s3: S3Connection,
  key: string,
  options: PresignOptions & { expiresIn: number },
): Promise<string> {
  const { method, expiresIn, contentType, contentDisposition } = options;
  if (expiresIn > MAX_SECONDS) {
    const message = `A presigned URL can last ${MAX_SECONDS} seconds (seven days) at most: that is the limit of SigV4.`;
    throw new StorageError('InvalidArgument', message, { key });
  }
  const address = urlAddress(s3, key);
  const { getSignedUrl } = await import('@aws-sdk/s3-request-presigner');
  try {
    if (method === 'PUT') {
      const put = new PutObjectCommand({
        ...address,
        ContentType: contentType,
        ContentDisposition: contentDisposition,
      });
      return await getSignedUrl(s3.client, put, {
        expiresIn,
        signableHeaders: new Set(contentType ? ['content-type'] : []),
      });
    }
    const input = { ...address, ResponseContentType: contentType, ResponseContentDisposition: contentDisposition };
    return await getSignedUrl(s3.client, new GetObjectCommand(input), { expiresIn });
  } catch (error) {
    throw s3.failure(error, { action: 'presign', key });
  }
}
