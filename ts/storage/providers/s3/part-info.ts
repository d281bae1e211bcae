import { HeadObjectCommand } from '@aws-sdk/client-s3';
import { checkReadConditions } from '../../conditions.js';
import type { HeadOptions, PartInfo } from '../../provider.js';
import { notFound } from '../../storage-error.js';
import type { S3Connection } from './s3-connection.js';
import { conditionFields, unquoteEtag } from './s3-headers.js';
import { statusOf } from './translate-error.js';

/** How services refuse `partNumber`, or a part that is not there. One that ignores it sends no count. */
const NOT_TOLD = [400, 405, 416, 501];

export async function partInfo(
  s3: S3Connection,
  key: string,
  part: number,
  options: HeadOptions,
): Promise<PartInfo | undefined> {
  const command = new HeadObjectCommand({ ...s3.address(key), ...conditionFields(options), PartNumber: part });
  const output = await s3.client.send(command, s3.sendOptions(options)).catch((error: unknown) => {
    if (NOT_TOLD.includes(statusOf(error) ?? 0)) return undefined;
    const failure = s3.failure(error, { action: 'look up', key, conditions: options });
    throw statusOf(error) === 404 ? notFound(key, failure.cause) : failure;
  });
  if (!output?.PartsCount || output.ContentLength === undefined) return undefined;
  checkReadConditions(key, unquoteEtag(output.ETag), options);
  return { size: output.ContentLength, count: output.PartsCount };
}
