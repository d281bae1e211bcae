import type { IncomingMessage } from 'node:http';

export interface WireAnswer {
  statusCode: number;
  headers: Record<string, string>;
  body: IncomingMessage;
}

const METADATA = 'x-amz-meta-';

const FIELD_OF = new Map(
  Object.entries({
    'accept-ranges': 'AcceptRanges',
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

const DATE_OF = Object.entries({ 'last-modified': 'LastModified', expires: 'Expires' });

/** These say nothing of the object that was asked for. Any other header of S3's own may matter, and so is left to the SDK. */
const IDLE = /^x-amz-(request-id|id-2|checksum-.*|bucket-region|object-size)$/;

/** What a success looks like, by method. A write's 200 with a body may hold an error. */
const IS_SUCCESS: Record<string, (answer: WireAnswer) => boolean> = {
  GET: ({ statusCode }) => statusCode === 200 || statusCode === 206,
  HEAD: ({ statusCode }) => statusCode === 200,
  PUT: ({ statusCode, headers }) => statusCode === 200 && headers['content-length'] === '0',
  DELETE: ({ statusCode }) => statusCode === 204,
};

/** The SDK's output, if the answer is a plain success. */
export function plainOutput(method: string, answer: WireAnswer): Record<string, unknown> | undefined {
  if (!IS_SUCCESS[method](answer)) return undefined;
  const { statusCode, headers, body } = answer;
  const output: Record<string, unknown> = {
    $metadata: {
      httpStatusCode: statusCode,
      requestId: headers['x-amz-request-id'],
      extendedRequestId: headers['x-amz-id-2'],
    },
  };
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
  for (const [name, field] of DATE_OF) {
    if (headers[name] === undefined) continue;
    const date = new Date(headers[name]);
    if (Number.isNaN(date.getTime()) || date.toUTCString() !== headers[name]) return undefined;
    output[field] = date;
  }
  return output;
}
