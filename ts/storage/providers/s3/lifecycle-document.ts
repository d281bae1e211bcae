import { createHash } from 'node:crypto';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import {
  DeleteBucketLifecycleCommand,
  GetBucketLifecycleConfigurationCommand,
  PutBucketLifecycleConfigurationCommand,
  type TransitionDefaultMinimumObjectSize,
} from '@aws-sdk/client-s3';
import { NO_RULES } from './expiry-rules.js';
import type { S3Connection } from './s3-connection.js';

/** A bucket's lifecycle configuration, as the service wrote it. */
export interface LifecycleDocument {
  xml: string;
  /** Travels in a header, and falls back to its default unless it is sent again. */
  minimumSize?: TransitionDefaultMinimumObjectSize;
}

export async function readLifecycle(s3: S3Connection, abortSignal?: AbortSignal): Promise<LifecycleDocument> {
  const command = new GetBucketLifecycleConfigurationCommand({ Bucket: s3.settings.bucket });
  let xml = '';
  command.middlewareStack.add(
    (next) => async (args) => {
      const result = await next(args);
      const response = result.response as { body: Readable | Uint8Array };
      const bytes = ArrayBuffer.isView(response.body) ? Buffer.from(response.body) : await buffer(response.body);
      xml = bytes.toString();
      response.body = Readable.from([bytes]);
      return result;
    },
    { step: 'deserialize', priority: 'low' },
  );
  try {
    const output = await s3.client.send(command, { abortSignal });
    return { xml, minimumSize: output.TransitionDefaultMinimumObjectSize };
  } catch (error) {
    if ((error as Error).name === 'NoSuchLifecycleConfiguration') return { xml: NO_RULES };
    throw error;
  }
}

export async function writeLifecycle(
  s3: S3Connection,
  { xml, minimumSize }: LifecycleDocument,
  abortSignal?: AbortSignal,
): Promise<void> {
  if (!xml.includes('</Rule>')) {
    await s3.client.send(new DeleteBucketLifecycleCommand({ Bucket: s3.settings.bucket }), { abortSignal });
    return;
  }
  const command = new PutBucketLifecycleConfigurationCommand({
    Bucket: s3.settings.bucket,
    LifecycleConfiguration: { Rules: [] },
    TransitionDefaultMinimumObjectSize: minimumSize,
  });
  command.middlewareStack.add(
    (next) => (args) => {
      const request = args.request as { headers: Record<string, string>; body: Uint8Array };
      const { headers } = request;
      request.body = Buffer.from(xml);
      for (const name of Object.keys(headers)) if (/^x-amz-(sdk-)?checksum-/.test(name)) delete headers[name];
      headers['content-length'] = String(request.body.length);
      headers['content-md5'] = createHash('md5').update(request.body).digest('base64');
      return next(args);
    },
    { step: 'build', priority: 'low' },
  );
  await s3.client.send(command, { abortSignal });
}
