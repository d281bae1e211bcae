import type { IncomingMessage } from 'node:http';
import type { S3Client } from '@aws-sdk/client-s3';
import type { S3Settings } from './s3-settings.js';

/** One attempt at one request. Bytes are those of bodies. */
export interface S3Request {
  /** As the S3 API names it, such as `HeadObject`. */
  operation: string;
  /** The store's endpoint; undefined on AWS. */
  endpoint?: string;
  bucket?: string;
  /** With the store's prefix. Of a listing, its prefix. */
  key?: string;
  /** 0 when no answer came. */
  status: number;
  bytesSent: number;
  /** The answer's Content-Length. Of an answer without one, it grows as the body is read. */
  bytesReceived: number;
}

// A provider's module can load its own copy of this package, and the requests of that copy must be seen too.
const LISTENERS = Symbol.for('tstest-kit.s3RequestListeners');
const shared = globalThis as { [LISTENERS]?: Set<(request: S3Request) => void> };
shared[LISTENERS] ??= new Set();
const listeners = shared[LISTENERS];

/**
 * Tells the listener of every attempt by any s3 store of this process, retries included, as soon as the answer's headers
 * or a failure arrive, and in the async context of the store's caller. Returns the way to stop. Loads no SDK.
 */
export function observeS3Requests(listener: (request: S3Request) => void): () => void {
  listeners.add(listener);
  return () => void listeners.delete(listener);
}

interface Answer {
  statusCode: number;
  headers: Record<string, string>;
  body?: IncomingMessage;
}

interface Attempt {
  operation: string;
  endpoint?: string;
  input: { Bucket?: string; Key?: string; Prefix?: string };
  request: { method: string; body?: string | Uint8Array };
}

/** Sits next to the socket, inside the SDK's retries. */
export function reportRequests(client: S3Client, { endpoint }: S3Settings): void {
  client.middlewareStack.add(
    (next, context) => {
      const operation = String(context.commandName).replace(/Command$/, '');
      return (args) =>
        reportAttempt({ operation, endpoint, input: args.input, request: args.request } as Attempt, () => next(args));
    },
    { step: 'deserialize', priority: 'low', name: 'reportRequests' },
  );
}

/** Makes the attempt by calling `send`, and tells the listeners how it went. */
export function reportAttempt<T extends { response: unknown }>(attempt: Attempt, send: () => Promise<T>): Promise<T> {
  if (listeners.size === 0) return send();
  const { method, body } = attempt.request;
  const { Bucket, Key, Prefix } = attempt.input;
  const request: S3Request = {
    operation: attempt.operation,
    endpoint: attempt.endpoint,
    bucket: Bucket,
    key: Key ?? Prefix,
    status: 0,
    bytesSent: typeof body === 'string' ? Buffer.byteLength(body) : (body?.byteLength ?? 0),
    bytesReceived: 0,
  };
  return send()
    .then((result) => {
      recordAnswer(request, method, result.response as Answer);
      return result;
    })
    .finally(() => {
      for (const listener of listeners) listener(request);
    });
}

function recordAnswer(request: S3Request, method: string, { statusCode, headers, body }: Answer): void {
  request.status = statusCode;
  if (method === 'HEAD' || statusCode === 304) return;
  if (headers['content-length'] !== undefined) request.bytesReceived = Number(headers['content-length']);
  // Unlike `on`, this does not start the flow before the real reader is there.
  else body?.prependListener('data', (chunk: Uint8Array) => (request.bytesReceived += chunk.length));
}
