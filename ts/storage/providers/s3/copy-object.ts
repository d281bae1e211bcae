import { CopyObjectCommand, UploadPartCopyCommand } from '@aws-sdk/client-s3';
import { attributesOf } from '../../check-options.js';
import { preconditionFailed } from '../../conditions.js';
import { keepOfCopy } from '../../keep-options.js';
import type { CopyOptions, ObjectInfo, ProviderCopyOptions, ProviderCopyResult, PutResult } from '../../provider.js';
import { quote, StorageError } from '../../storage-error.js';
import { ensureExpiry } from './ensure-expiry.js';
import { keepFields } from './keep-fields.js';
import { multipartUpload, type SendPart } from './multipart-upload.js';
import { headObject } from './read-object.js';
import type { S3Connection } from './s3-connection.js';
import { attributeFields, checkMetadataNames, confirmedEtag, quoteEtag } from './s3-headers.js';
import { partSizeAt } from './split-parts.js';

const COPY_PART_BYTES = 512 * 1024 ** 2;
const ATTEMPTS = 10;

/** Looks at the source first, for its size, and then copies exactly the write that it saw. It is in `origin`'s bucket. */
export async function copyObject(
  s3: S3Connection,
  from: string,
  to: string,
  options: ProviderCopyOptions,
  origin: S3Connection = s3,
): Promise<ProviderCopyResult> {
  checkMetadataNames(to, options.replace, s3.settings.preset);
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const source = await headObject(origin, from, { signal: options.signal });
    try {
      // An expiry that comes along has its rule only in the bucket that it comes from.
      const { expiresInDays } = origin === s3 ? options : keepOfCopy(source, options, s3.settings.capabilities);
      if (expiresInDays) await ensureExpiry(s3, expiresInDays, options.signal);
      const result =
        source.size <= s3.settings.preset.maxCopyBytes
          ? await copyWhole(s3, origin, source, to, options)
          : { key: to, size: source.size, etag: await copyInParts(s3, origin, source, to, options) };
      return { ...result, sourceEtag: source.etag || undefined };
    } catch (error) {
      const failure = s3.failure(error, { action: 'copy', key: from, keep: options });
      if (failure.code !== 'PreconditionFailed') throw failure;
    }
  }
  throw new StorageError('Unavailable', `${quote(from)} kept changing while it was copied. Try again.`, { key: from });
}

/** A conditional copy by the service. The conditions go on the multipart upload, where services do not ignore them. */
export async function copyLarge(
  s3: S3Connection,
  origin: S3Connection,
  source: ObjectInfo,
  to: string,
  options: CopyOptions,
): Promise<ProviderCopyResult> {
  const { key, size, etag: sourceEtag } = source;
  const { expiresInDays } = keepOfCopy(source, options, s3.settings.capabilities);
  checkMetadataNames(to, options.replace, s3.settings.preset);
  try {
    if (expiresInDays) await ensureExpiry(s3, expiresInDays, options.signal);
    return { key: to, size, sourceEtag, etag: await copyInParts(s3, origin, source, to, options) };
  } catch (error) {
    const failure = s3.failure(error, { action: 'copy', key, keep: options });
    if (failure.code !== 'PreconditionFailed' && failure.code !== 'NotFound') throw failure;
    // Either end can be the cause of these two.
    const { etag } = await headObject(origin, key, { signal: options.signal });
    if (etag === sourceEtag) throw preconditionFailed(to, options, failure.cause);
    throw new StorageError('Unavailable', `${quote(key)} changed while it was copied. Try again.`, { key });
  }
}

function sourceFields(
  s3: S3Connection,
  source: ObjectInfo,
  isGuarded: boolean,
): { CopySource: string; CopySourceIfMatch?: string } {
  const { Bucket, Key } = s3.address(source.key);
  return {
    CopySource: `${Bucket}/${Key.split('/').map(encodeURIComponent).join('/')}`,
    CopySourceIfMatch: isGuarded ? quoteEtag(source.etag || undefined) : undefined,
  };
}

async function copyWhole(
  s3: S3Connection,
  origin: S3Connection,
  source: ObjectInfo,
  to: string,
  options: ProviderCopyOptions,
): Promise<PutResult> {
  const isGuarded = s3.settings.preset.guardedCopies.includes('CopyObject');
  // S3 copies an object onto itself only when its metadata is replaced.
  const replace = options.replace ?? (origin === s3 && source.key === to ? attributesOf(source) : undefined);
  const { Tagging, ...keep } = keepFields(keepOfCopy(source, options, s3.settings.capabilities));
  const command = new CopyObjectCommand({
    ...s3.address(to),
    ...sourceFields(origin, source, isGuarded),
    ...keep,
    // Otherwise the source's tags are copied, and its expiry with them.
    ...(options.expiresInDays && { TaggingDirective: 'REPLACE', Tagging }),
    ...(replace && { MetadataDirective: 'REPLACE', ...attributeFields(replace) }),
  });
  const etag = confirmedEtag(to, (await s3.client.send(command, s3.sendOptions(options))).CopyObjectResult?.ETag);
  // Another etag may mean that a newer write was copied, of another size.
  const { size } = isGuarded || etag === source.etag ? source : await headObject(s3, to, { signal: options.signal });
  return { key: to, size, etag };
}

function copyInParts(
  s3: S3Connection,
  origin: S3Connection,
  source: ObjectInfo,
  to: string,
  options: CopyOptions,
): Promise<string> {
  const { signal, ifMatch, ifNoneMatch } = options;
  const isGuarded = s3.settings.preset.guardedCopies.includes('UploadPartCopy');
  const fields = sourceFields(origin, source, isGuarded);
  const step = partSizeAt(0, COPY_PART_BYTES, source.size);
  function* senders(): Generator<SendPart> {
    for (let start = 0; start < source.size; start += step) {
      const CopySourceRange = `bytes=${start}-${Math.min(start + step, source.size) - 1}`;
      yield async (address, abortSignal) => {
        const command = new UploadPartCopyCommand({ ...address, ...fields, CopySourceRange });
        return (await s3.client.send(command, { abortSignal })).CopyPartResult?.ETag;
      };
    }
  }
  // Unguarded parts could come from two different writes.
  const checkSource = isGuarded ? undefined : () => headObject(origin, source.key, { ifMatch: source.etag, signal });
  const keep = keepOfCopy(source, options, s3.settings.capabilities);
  return multipartUpload(
    s3,
    to,
    { ...(options.replace ?? attributesOf(source)), ...keep, signal, ifMatch, ifNoneMatch },
    senders(),
    checkSource,
  );
}
