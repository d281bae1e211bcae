import { createHash } from 'node:crypto';
import { AbortMultipartUploadCommand, ListPartsCommand } from '@aws-sdk/client-s3';
import type { CallOptions, PutOptions } from '../../provider.js';
import { quote, StorageError } from '../../storage-error.js';
import { keepFields } from './keep-fields.js';
import type { S3Connection } from './s3-connection.js';
import { attributeFields, unquoteEtag } from './s3-headers.js';
import { statusOf } from './translate-error.js';

/** `VERSION.FINGERPRINT.UPLOAD_ID` */
const TOKEN = /^(\d+)\.([\da-f]+)\.(.+)$/s;
const VERSION = 1;

/** A part that the service holds. */
export interface HeldPart {
  size: number;
  etag: string;
}

export interface HeldUpload {
  id: string;
  /** By part number. */
  parts: Map<number, HeldPart>;
}

export function resumeToken(s3: S3Connection, id: string, options: PutOptions): string {
  return `${VERSION}.${fingerprint(s3, options)}.${id}`;
}

export function readToken(key: string, token: string): { fingerprint: string; id: string } {
  const match = typeof token === 'string' ? TOKEN.exec(token) : null;
  if (match && Number(match[1]) === VERSION) return { fingerprint: match[2], id: match[3] };
  const fault = Number.parseInt(token, 10) > VERSION ? 'is from a newer release' : 'is not one that a put gave';
  throw new StorageError('InvalidArgument', `The resume token for ${quote(key)} ${fault}. Put without it.`, { key });
}

/** Of everything that is fixed when an upload starts. */
function fingerprint(s3: S3Connection, options: PutOptions): string {
  const { Metadata = {}, ...headers } = attributeFields(options);
  const names = Object.keys(Metadata).sort();
  const conditions = s3.settings.preset.conditionalSteps.includes('create') && [options.ifMatch, options.ifNoneMatch];
  const fixed = [headers, names.map((name) => [name, Metadata[name]]), keepFields(options), conditions];
  return createHash('sha256').update(JSON.stringify(fixed)).digest('hex').slice(0, 32);
}

/** The upload that a put can go on with. One that it cannot use is dropped, since its token is about to be replaced. */
export async function findUpload(s3: S3Connection, key: string, options: PutOptions): Promise<HeldUpload | undefined> {
  const token = options.resume?.token;
  if (token === undefined) return undefined;
  const { id, fingerprint: then } = readToken(key, token);
  if (then === fingerprint(s3, options)) {
    try {
      return { id, parts: await listParts(s3, key, id, options) };
    } catch (error) {
      // Gone, or not ours to list. Anything else may pass, and the parts are worth keeping.
      if (![400, 403, 404, 405, 501].includes(statusOf(error) ?? 0)) throw error;
    }
  }
  await abandonPut(s3, key, token, options).catch(() => {});
  return undefined;
}

async function listParts(
  s3: S3Connection,
  key: string,
  UploadId: string,
  options: CallOptions,
): Promise<HeldUpload['parts']> {
  const parts = new Map<number, HeldPart>();
  let PartNumberMarker: string | undefined;
  for (;;) {
    const command = new ListPartsCommand({ ...s3.address(key), UploadId, PartNumberMarker });
    const page = await s3.client.send(command, s3.sendOptions(options));
    const known = parts.size;
    for (const { PartNumber = 0, Size = 0, ETag = '' } of page.Parts ?? [])
      parts.set(PartNumber, { size: Size, etag: ETag });
    // A listing that stops early only means that more parts are sent again.
    if (!page.IsTruncated || parts.size === known) return parts;
    PartNumberMarker = page.NextPartNumberMarker;
  }
}

/** A part's etag is its MD5. Where it is not, as under SSE-KMS, nothing matches and every part is sent again. */
export function holdsBytes(held: HeldPart, bytes: Uint8Array): boolean {
  if (held.size !== bytes.length) return false;
  return unquoteEtag(held.etag).toLowerCase() === createHash('md5').update(bytes).digest('hex');
}

export async function abandonPut(s3: S3Connection, key: string, token: string, options: CallOptions): Promise<void> {
  const command = new AbortMultipartUploadCommand({ ...s3.address(key), UploadId: readToken(key, token).id });
  await s3.client.send(command, s3.sendOptions(options)).catch((error: Error) => {
    if (error.name === 'NoSuchUpload' || error.name === 'NoSuchKey') return;
    throw s3.failure(error, { action: 'abandon the upload of', key });
  });
}
