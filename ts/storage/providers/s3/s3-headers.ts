import type { HeadObjectOutput } from '@aws-sdk/client-s3';
import { CONTENT_HEADERS } from '../../check-options.js';
import type { HeadOptions, ObjectAttributes, ObjectInfo, WriteConditions } from '../../provider.js';
import { quote, StorageError } from '../../storage-error.js';
import { readExpiration } from './expiry-rules.js';
import type { Preset } from './presets.js';

const SDK_NAMES = {
  contentType: 'ContentType',
  contentEncoding: 'ContentEncoding',
  contentDisposition: 'ContentDisposition',
  contentLanguage: 'ContentLanguage',
  cacheControl: 'CacheControl',
} as const;

type AttributeFields = Pick<HeadObjectOutput, (typeof SDK_NAMES)[keyof typeof SDK_NAMES] | 'Metadata'>;

/** What HTTP would reject, trim or squeeze, and what would be mistaken for an encoded word on the way back. */
const NEEDS_ENCODING = /[^ -~]|^ | $| {2}|=\?/;
const ENCODED_WORD = /^=\?utf-8\?([bq])\?([^?]*)\?=$/i;

export function attributeFields(attributes: ObjectAttributes): AttributeFields {
  const fields: AttributeFields = {};
  for (const name of CONTENT_HEADERS) if (attributes[name] !== undefined) fields[SDK_NAMES[name]] = attributes[name];
  if (attributes.metadata) fields.Metadata = mapValues(attributes.metadata, encodeValue);
  return fields;
}

export function checkMetadataNames(key: string, attributes: ObjectAttributes | undefined, preset: Preset): void {
  const name = preset.renamesMetadata && Object.keys(attributes?.metadata ?? {}).find((each) => each.includes('_'));
  if (!name) return;
  const message = `${preset.title} would turn the "_" of the metadata name ${quote(name)} into "-". Use "-" yourself.`;
  throw new StorageError('Unsupported', message, { key });
}

/** For a read. Any object that is found matches `*`, and Ceph 16 takes it for an etag, so that is not sent. */
export function conditionFields({ ifMatch, ifNoneMatch }: HeadOptions): { IfMatch?: string; IfNoneMatch?: string } {
  return { IfMatch: ifMatch === '*' ? undefined : quoteEtag(ifMatch), IfNoneMatch: quoteEtag(ifNoneMatch) };
}

/** For a read. The SDK has no such field: `adaptRequests` turns it into the header. */
export function encodingField(AcceptEncoding: string | undefined): { AcceptEncoding?: string } {
  return { AcceptEncoding };
}

export function writeConditionFields(conditions: WriteConditions, preset: Preset): ReturnType<typeof conditionFields> {
  const { ifMatch, ifNoneMatch } = conditions;
  return { IfMatch: preset.writeEtags === 'bare' ? ifMatch : quoteEtag(ifMatch), IfNoneMatch: ifNoneMatch };
}

export function infoOf(key: string, output: HeadObjectOutput, size: number): ObjectInfo {
  const info: ObjectInfo = {
    key,
    size,
    etag: unquoteEtag(output.ETag),
    lastModified: output.LastModified ?? new Date(0),
    metadata: mapValues(output.Metadata ?? {}, decodeValue),
  };
  for (const name of CONTENT_HEADERS) if (output[SDK_NAMES[name]]) info[name] = output[SDK_NAMES[name]];
  if (/^[\da-f]{32}(-[1-9]\d*)?$/.test(info.etag) && !hasOpaqueEtag(output)) info.md5 = info.etag;
  if (output.StorageClass && output.StorageClass !== 'STANDARD') info.storageClass = output.StorageClass;
  return Object.assign(info, readExpiration(output.Expiration));
}

/** Under KMS, under a customer's key and in a directory bucket, an etag looks like an MD5 and is none. */
function hasOpaqueEtag({
  ServerSideEncryption = 'AES256',
  SSECustomerAlgorithm,
  StorageClass,
}: HeadObjectOutput): boolean {
  return ServerSideEncryption !== 'AES256' || SSECustomerAlgorithm !== undefined || StorageClass === 'EXPRESS_ONEZONE';
}

export function quoteEtag(etag: string | undefined): string | undefined {
  return etag === undefined || etag === '*' ? etag : `"${etag}"`;
}

/** A proxy that compresses marks the etag as weak; the object's own is inside. */
export function unquoteEtag(etag: string | undefined): string {
  return etag?.replace(/^(?:W\/)?"(.*)"$/, '$1') ?? '';
}

/** A write that the service did has an etag. The SDK takes some errors inside a 200, and any web page, for success. */
export function confirmedEtag(key: string, etag: string | undefined): string {
  if (etag) return unquoteEtag(etag);
  throw new StorageError('Unavailable', `The service did not confirm the write of ${quote(key)}. Try again.`, { key });
}

function mapValues(record: Record<string, string>, change: (value: string) => string): Record<string, string> {
  return Object.fromEntries(Object.entries(record).map(([name, value]) => [name, change(value)]));
}

/** RFC 2047, which is how S3 itself carries metadata that is not ASCII. */
function encodeValue(value: string): string {
  return NEEDS_ENCODING.test(value) ? `=?UTF-8?B?${Buffer.from(value).toString('base64')}?=` : value;
}

function decodeValue(value: string): string {
  if (!value.startsWith('=?')) return value;
  const pieces: Buffer[] = [];
  for (const word of value.split(/\s+/)) {
    const match = ENCODED_WORD.exec(word);
    if (!match) return value;
    pieces.push(match[1].toLowerCase() === 'b' ? Buffer.from(match[2], 'base64') : decodeQuotedPrintable(match[2]));
  }
  return Buffer.concat(pieces).toString();
}

function decodeQuotedPrintable(text: string): Buffer {
  const byteOf = (_: string, hex: string): string => String.fromCharCode(Number.parseInt(hex, 16));
  return Buffer.from(text.replaceAll('_', ' ').replace(/=([\da-f]{2})/gi, byteOf), 'latin1');
}
