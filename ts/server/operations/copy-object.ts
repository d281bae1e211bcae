import { digestContent, parseAlgorithm } from '../body/index.js';
import type { BucketContext, Result } from '../context.js';
import { hooks } from '../features/index.js';
import { field, invalidArgument, S3Error, xmlDocument } from '../protocol/index.js';
import { commitObject } from './commit-object.js';
import { checkWriteConditions } from './conditions.js';
import { checkCopySize, findCopySource, sourceHeaders } from './copy-source.js';
import { readObjectSettings } from './object-settings.js';
import { checksumField, quoted, timeField, writeHeaders } from './response-fields.js';

/** The copy refers to its source's blobs. They are read only when it needs a digest that the source does not have. */
export async function copyObject(context: BucketContext): Promise<Result> {
  const { request, store } = context;
  const directive = request.headers['x-amz-metadata-directive'] ?? 'COPY';
  if (directive !== 'COPY' && directive !== 'REPLACE') {
    throw invalidArgument('x-amz-metadata-directive', directive, 'COPY or REPLACE');
  }
  const from = findCopySource(context);
  const { bucket: sourceBucket, object: source } = from;
  checkCopySize(context, source.size);
  const wanted = parseAlgorithm(request.headers['x-amz-checksum-algorithm']);
  const changesSomething =
    directive === 'REPLACE' ||
    // Copying a named version onto its key is how an older one is brought back.
    (sourceBucket.versioning && request.headers['x-amz-copy-source']?.includes('?versionId=')) ||
    wanted ||
    request.headers['x-amz-storage-class'] ||
    hooks().changesCopy.some((hook) => hook(context));
  if (sourceBucket.id === context.bucket.id && source.key === request.key && !changesSomething) {
    const message = 'An object cannot be copied to itself unchanged. Set x-amz-metadata-directive to REPLACE.';
    throw new S3Error('InvalidRequest', message);
  }
  const settings = readObjectSettings(context, from);
  if (directive === 'COPY') settings.headers = source.settings.headers;

  const content = store.open(source.extents);
  try {
    const algorithm = wanted ?? source.checksum?.algorithm;
    const digestsHold = !source.multipart && algorithm === source.checksum?.algorithm;
    const { etag, checksum } = digestsHold ? source : await digestContent(content, algorithm);
    const copy = await commitObject(context, request.key, { content, etag, checksum }, settings, (change, bucket) =>
      checkWriteConditions(change, bucket, context),
    );
    return {
      headers: { ...writeHeaders(context, settings, copy), ...sourceHeaders(from) },
      body: xmlDocument(
        'CopyObjectResult',
        timeField('LastModified', copy.modifiedAt),
        field('ETag', quoted(etag)),
        checksumField(checksum),
        field('ChecksumType', checksum?.type),
      ),
    };
  } finally {
    content.release();
  }
}
