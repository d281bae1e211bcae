import { PutObjectCommand, UploadPartCommand } from '@aws-sdk/client-s3';
import { hasConditions, preconditionFailed } from '../../conditions.js';
import type { ProviderBody, PutOptions, PutResult } from '../../provider.js';
import { ensureExpiry } from './ensure-expiry.js';
import { keepFields } from './keep-fields.js';
import { outcomeUnknown, watchAnswers } from './lost-answers.js';
import { multipartUpload, type PartAddress, type SendPart } from './multipart-upload.js';
import { abandonPut, holdsBytes, readToken } from './resume-upload.js';
import type { S3Connection } from './s3-connection.js';
import { attributeFields, checkMetadataNames, confirmedEtag, writeConditionFields } from './s3-headers.js';
import { type Part, splitParts } from './split-parts.js';

const CONFLICT_ATTEMPTS = 4;

/** Every request carries a whole buffer: it can be retried, and it needs no aws-chunked encoding. */
export async function putObject(
  s3: S3Connection,
  key: string,
  body: ProviderBody,
  options: PutOptions,
): Promise<PutResult> {
  checkMetadataNames(key, options, s3.settings.preset);
  const token = options.resume?.token;
  if (token !== undefined) readToken(key, token);
  try {
    if (options.expiresInDays) await ensureExpiry(s3, options.expiresInDays, options.signal);
    if (!ArrayBuffer.isView(body) || body.length > s3.settings.partSize || token) {
      return await putParts(s3, key, body, options);
    }
    return { key, size: body.length, etag: await putWhole(s3, key, body, options) };
  } catch (error) {
    const failure = s3.failure(error, { action: 'write', key, conditions: options, keep: options });
    // S3 answers If-Match on a missing key with NoSuchKey.
    if (failure.code === 'NotFound' && options.ifMatch) throw preconditionFailed(key, options, failure.cause);
    throw failure;
  }
}

async function putParts(s3: S3Connection, key: string, body: ProviderBody, options: PutOptions): Promise<PutResult> {
  const parts = splitParts(body, s3.settings, options.size);
  let size = 0;
  let stored = 0;
  const nextPart = async (): Promise<Part> => {
    const part: Part = (await parts.next()).value;
    size += part.bytes.length;
    return part;
  };
  async function* senders(first: Part): AsyncGenerator<SendPart> {
    for (let part = first; ; part = await nextPart()) {
      const { bytes, release } = part;
      yield async (address, abortSignal, held) => {
        const etag = held && holdsBytes(held, bytes) ? held.etag : await putPart(s3, address, bytes, abortSignal);
        release?.();
        stored += bytes.length;
        options.onProgress?.(stored);
        return etag;
      };
      if (part.isLast) return;
    }
  }
  try {
    const first = await nextPart();
    const etag = first.isLast
      ? await putWhole(s3, key, first.bytes, options)
      : await multipartUpload(s3, key, options, senders(first));
    const token = options.resume?.token;
    if (first.isLast && token) await abandonPut(s3, key, token, options).catch(() => {});
    return { key, size, etag };
  } catch (error) {
    parts.return(undefined).catch(() => {});
    throw error;
  }
}

/** Each byte is hashed once: over TLS, a signed Content-MD5 leaves nothing for a signed SHA-256 to add. */
async function putPart(
  s3: S3Connection,
  address: PartAddress,
  Body: Uint8Array,
  abortSignal: AbortSignal,
): Promise<string | undefined> {
  const command = new UploadPartCommand({ ...address, Body });
  if (s3.settings.preset.checksum === 'md5' && s3.settings.verifyTls) {
    command.middlewareStack.add(
      (next) => (args) => {
        const { protocol, headers } = args.request as { protocol: string; headers: Record<string, string> };
        if (protocol === 'https:') headers['x-amz-content-sha256'] = 'UNSIGNED-PAYLOAD';
        return next(args);
      },
      { step: 'build' },
    );
  }
  return (await s3.client.send(command, { abortSignal })).ETag;
}

async function putWhole(s3: S3Connection, key: string, Body: Uint8Array, options: PutOptions): Promise<string> {
  const input = { ...s3.address(key), ...attributeFields(options), ...keepFields(options), Body };
  if (!hasConditions(options)) {
    return confirmedEtag(key, (await s3.client.send(new PutObjectCommand(input), s3.sendOptions(options))).ETag);
  }
  const command = new PutObjectCommand({ ...input, ...writeConditionFields(options, s3.settings.preset) });
  const answers = watchAnswers(command);
  for (let attempt = 1; ; attempt++) {
    try {
      return confirmedEtag(key, (await s3.client.send(command, { abortSignal: options.signal })).ETag);
    } catch (error) {
      if (answers.lost) throw outcomeUnknown(s3, key, error);
      // S3's answer to conditional writes that overlap. Asking again gives a verdict.
      if ((error as Error).name !== 'ConditionalRequestConflict' || attempt === CONFLICT_ATTEMPTS) throw error;
    }
  }
}
