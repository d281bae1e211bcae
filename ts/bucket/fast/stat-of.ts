import type { HeadObjectCommandOutput } from '@aws-sdk/client-s3';
import type { ObjectInfo } from '../../storage/index.js';

/** An object's info as the SDK's HeadObject gives it. On s3, whatever else the service told is there too. */
export function statOf(info: ObjectInfo): HeadObjectCommandOutput {
  const native = info.native as Partial<HeadObjectCommandOutput> | undefined;
  const headers = {
    ContentEncoding: info.contentEncoding,
    ContentDisposition: info.contentDisposition,
    ContentLanguage: info.contentLanguage,
    CacheControl: info.cacheControl,
  };
  return {
    AcceptRanges: 'bytes',
    ...native,
    ...Object.fromEntries(Object.entries(headers).filter(([, value]) => value !== undefined)),
    $metadata: { httpStatusCode: 200, attempts: 1, totalRetryDelay: 0, ...native?.$metadata },
    ContentLength: info.size,
    ContentType: info.contentType ?? 'application/octet-stream',
    ETag: `"${info.etag}"`,
    LastModified: info.lastModified,
    Metadata: info.metadata,
  };
}
