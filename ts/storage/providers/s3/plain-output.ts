import type { IncomingMessage } from 'node:http';

export interface WireAnswer {
  statusCode: number;
  headers: Record<string, string>;
  body: IncomingMessage;
}

const METADATA = 'x-amz-meta-';

const FIELD_OF = new Map(
  Object.entries({
    'cache-control': 'CacheControl',
    'content-disposition': 'ContentDisposition',
    'content-encoding': 'ContentEncoding',
    'content-language': 'ContentLanguage',
    'content-range': 'ContentRange',
    'content-type': 'ContentType',
    etag: 'ETag',
    expires: 'ExpiresString',
    'x-amz-expiration': 'Expiration',
    'x-amz-server-side-encryption': 'ServerSideEncryption',
    'x-amz-storage-class': 'StorageClass',
    'x-amz-version-id': 'VersionId',
  }),
);

/** The provider has no use for these. Any other header of S3's own may matter, and so is left to the SDK. */
const IDLE = /^x-amz-(request-id|id-2|checksum-.*|bucket-region|object-size)$/;

/** What a success looks like, by method. A write's 200 with a body may hold an error. */
const IS_SUCCESS: Record<string, (answer: WireAnswer) => boolean> = {
  GET: ({ statusCode }) => statusCode === 200 || statusCode === 206,
  HEAD: ({ statusCode }) => statusCode === 200,
  PUT: ({ statusCode, headers }) => statusCode === 200 && headers['content-length'] === '0',
  DELETE: ({ statusCode }) => statusCode === 204,
};

/** The fields of the SDK's output that the provider reads, if the answer is a plain success. */
export function plainOutput(method: string, answer: WireAnswer): Record<string, unknown> | undefined {
  if (!IS_SUCCESS[method](answer)) return undefined;
  const { statusCode, headers, body } = answer;
  const output: Record<string, unknown> = { $metadata: { httpStatusCode: statusCode } };
  const metadata: [string, string][] = [];
  for (const name in headers) {
    const field = FIELD_OF.get(name);
    if (field) output[field] = headers[name];
    else if (name.startsWith(METADATA)) metadata.push([name.slice(METADATA.length), headers[name]]);
    else if (name.startsWith('x-amz-') && !IDLE.test(name)) return undefined;
  }
  output.Metadata = Object.fromEntries(metadata);
  if (method === 'GET') output.Body = body;
  if (headers['content-length'] !== undefined) output.ContentLength = Number(headers['content-length']);
  const modified = headers['last-modified'];
  if (modified === undefined) return output;
  const date = new Date(modified);
  output.LastModified = date;
  return date.toUTCString() === modified && !Number.isNaN(date.getTime()) ? output : undefined;
}
