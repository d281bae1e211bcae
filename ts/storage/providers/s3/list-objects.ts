import { ListObjectsV2Command } from '@aws-sdk/client-s3';
import type { ListOptions, ListPage } from '../../provider.js';
import { quote, StorageError } from '../../storage-error.js';
import type { S3Connection } from './s3-connection.js';
import { unquoteEtag } from './s3-headers.js';

export async function listObjects(
  s3: S3Connection,
  options: ListOptions & { prefix: string; limit: number },
): Promise<ListPage> {
  const { bucket, prefix, preset } = s3.settings;
  const command = new ListObjectsV2Command({
    Bucket: bucket,
    Prefix: prefix + options.prefix || undefined,
    Delimiter: options.delimiter,
    MaxKeys: options.limit,
    ContinuationToken: options.cursor,
    StartAfter: options.startAfter && !options.cursor ? prefix + options.startAfter : undefined,
    EncodingType: preset.encodedListings ? 'url' : undefined,
  });
  const output = await s3.client.send(command, s3.sendOptions(options)).catch((error: unknown) => {
    throw s3.failure(error, { action: 'list objects' });
  });
  if (output.IsTruncated === undefined && output.Name === undefined) throw badListing(bucket, 'is not an S3 listing');
  if (output.IsTruncated && !output.NextContinuationToken) throw badListing(bucket, 'is cut off, with no way to go on');
  const toKey = (listed = ''): string => {
    // A server that ignores encoding-type does not echo it, and then a "%" or "+" in a key is just that.
    const full =
      output.EncodingType === 'url' && /[%+]/.test(listed) ? decodeURIComponent(listed.replaceAll('+', ' ')) : listed;
    if (!full.startsWith(prefix)) throw badListing(bucket, `holds ${quote(full)}, which is outside the store's prefix`);
    return full.slice(prefix.length);
  };
  const objects = (output.Contents ?? []).map((entry) => ({
    key: toKey(entry.Key),
    size: entry.Size ?? 0,
    etag: unquoteEtag(entry.ETag),
    lastModified: entry.LastModified ?? new Date(0),
  }));
  return {
    // The marker that consoles write for the store's own folder has no key inside the store.
    objects: objects.filter((object) => object.key !== ''),
    prefixes: (output.CommonPrefixes ?? []).map((entry) => toKey(entry.Prefix)),
    ...(output.IsTruncated && { cursor: output.NextContinuationToken }),
  };
}

function badListing(bucket: string, fault: string): StorageError {
  return new StorageError('Unknown', `The answer to listing the bucket ${quote(bucket)} ${fault}. Check the endpoint.`);
}
