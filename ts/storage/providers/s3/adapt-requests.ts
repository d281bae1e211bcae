import { createHash } from 'node:crypto';
import type { S3Client } from '@aws-sdk/client-s3';
import type { Preset } from './presets.js';

interface Request {
  headers: Record<string, string>;
  query: Record<string, unknown>;
  body?: string | Uint8Array;
}

interface Adaptation {
  /** `serialize` sees the input, `build` comes before the signature and `deserialize` after it. */
  step: 'serialize' | 'build' | 'deserialize';
  applies(command: string, preset: Preset): boolean;
  apply(args: { input: Record<string, unknown>; request: Request }, preset: Preset): void;
}

const ADAPTATIONS: Record<string, Adaptation> = {
  /** DeleteObjects must carry a checksum. The SDK picks CRC32; Content-MD5 is the one that every service knows. */
  contentMd5: {
    step: 'build',
    applies: (command, { checksum }) =>
      command === 'DeleteObjectsCommand' ||
      (checksum === 'md5' && (command === 'PutObjectCommand' || command === 'UploadPartCommand')),
    apply({ request: { headers, body } }) {
      // A presigned upload has no body yet, and a stream that the client's user sends cannot be hashed ahead.
      if (typeof body !== 'string' && !ArrayBuffer.isView(body)) return;
      for (const name of Object.keys(headers)) if (/^x-amz-(sdk-)?checksum-/.test(name)) delete headers[name];
      headers['content-md5'] = createHash('md5').update(body).digest('base64');
    },
  },
  noOperationId: {
    step: 'build',
    applies: (_, { operationId }) => !operationId,
    apply: ({ request }) => void delete request.query['x-id'],
  },
  noLocationConstraint: {
    step: 'serialize',
    applies: (command, { locationConstraint }) => command === 'CreateBucketCommand' && !locationConstraint,
    apply: ({ input }) => void delete input.CreateBucketConfiguration,
  },
  /** Unsigned, because Google's front end rewrites this header before the signature is checked. */
  acceptEncoding: {
    step: 'deserialize',
    applies: (command) => command === 'GetObjectCommand' || command === 'HeadObjectCommand',
    apply({ input, request }, { acceptEncoding }) {
      const accepted = acceptEncoding ?? input.AcceptEncoding;
      if (typeof accepted === 'string') request.headers['accept-encoding'] = accepted;
    },
  },
};

/** Turns the SDK's requests into those that the service takes. A command that needs no change pays nothing. */
export function adaptRequests(client: S3Client, preset: Preset): void {
  for (const [name, { step, applies, apply }] of Object.entries(ADAPTATIONS)) {
    client.middlewareStack.add(
      (next, context) => {
        if (!applies(String(context.commandName), preset)) return next;
        return (args) => {
          apply(args as unknown as Parameters<Adaptation['apply']>[0], preset);
          return next(args);
        };
      },
      // The SDK types `add` once per step, and the steps differ only in what `request` is.
      { name, step: step as 'build', priority: step === 'serialize' ? 'high' : 'low' },
    );
  }
}
