import type { TLSSocket } from 'node:tls';
import { accountNumberOf, arnOf } from '../accounts.js';
import type { Question } from './question.js';

/** Gives a key's value in a request: undefined if it has none, a list if the key can have several. */
export type KeyReader = (question: Question) => string | string[] | undefined;

const DAY = 86_400_000;

/** The headers that choose how an object is kept. Each is also the key `s3:HEADER`. */
const SETTING_KEYS = [
  'x-amz-acl',
  'x-amz-grant-read',
  'x-amz-grant-write',
  'x-amz-grant-read-acp',
  'x-amz-grant-write-acp',
  'x-amz-grant-full-control',
  'x-amz-storage-class',
  'x-amz-server-side-encryption',
  'x-amz-server-side-encryption-aws-kms-key-id',
  'x-amz-server-side-encryption-customer-algorithm',
];

/** The headers that are sent once for a multipart upload, and on which its parts are judged too. */
export const UPLOAD_HEADERS = [
  ...SETTING_KEYS,
  'x-amz-tagging',
  'x-amz-object-lock-mode',
  'x-amz-object-lock-retain-until-date',
  'x-amz-object-lock-legal-hold',
];

const header =
  (name: string): KeyReader =>
  ({ headers }) => {
    const value = headers[name];
    return value && Buffer.from(value, 'latin1').toString();
  };

const listingParameter =
  (name: string): KeyReader =>
  ({ context, key }) =>
    key === undefined ? context.request.query.get(name) : undefined;

const socketOf = ({ context }: Question): Partial<TLSSocket> => context.request.incoming.socket as TLSSocket;
const now = ({ context }: Question): number => context.settings.clock.now();

const lockHeader =
  (name: string): KeyReader =>
  ({ headers }) =>
    headers[`x-amz-object-lock-${name}`];

function requestTags(question: Question): Map<string, string> {
  const { headers } = question;
  const isIgnored =
    headers['x-amz-copy-source'] &&
    !question.context.request.query.has('uploadId') &&
    headers['x-amz-tagging-directive'] !== 'REPLACE';
  const query = isIgnored ? '' : (headers['x-amz-tagging'] ?? '');
  return new Map(new URLSearchParams(Buffer.from(query, 'latin1').toString()));
}

/** As it is understood and not as it was spelt, so that no other spelling gets past a Deny. */
function copySource({ headers }: Question): string | undefined {
  const source = headers['x-amz-copy-source']?.replace(/%([0-9a-f]{2})/gi, (_, hex: string) =>
    String.fromCharCode(Number.parseInt(hex, 16)),
  );
  return source && Buffer.from(source, 'latin1').toString().replace(/^\//, '');
}

function authType({ context: { request, identity } }: Question): string | undefined {
  if (identity.byForm) return 'POST';
  if (request.incoming.headers.authorization) return 'REST-HEADER';
  return request.query.has('X-Amz-Signature') || request.query.has('AWSAccessKeyId') ? 'REST-QUERY-STRING' : undefined;
}

/** A part of a SigV4 signature, from a presigned URL's query or a form's fields. A form that has one is never SigV2. */
function signedField(question: Question, name: string): string | undefined {
  const type = authType(question);
  if (type === 'POST') return question.headers[name.toLowerCase()];
  const { query } = question.context.request;
  return type === 'REST-QUERY-STRING' && query.has('X-Amz-Signature') ? query.get(name) : undefined;
}

function signatureVersion(question: Question): string | undefined {
  const type = authType(question);
  if (type && type !== 'REST-HEADER') return signedField(question, 'X-Amz-Algorithm') ?? 'AWS';
  return question.context.request.incoming.headers.authorization?.split(' ', 1)[0];
}

/** In milliseconds. Only a SigV4 presigned URL or form has one. */
function signatureAge(question: Question): string | undefined {
  const stamp = signedField(question, 'X-Amz-Date');
  const time = stamp?.replace(/^(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)/, '$1-$2-$3T$4:$5:');
  return time && String(now(question) - Date.parse(time));
}

function remainingRetentionDays(question: Question): string | undefined {
  const until = lockHeader('retain-until-date')(question);
  return until && String(Math.ceil((Date.parse(String(until)) - now(question)) / DAY));
}

/** Beginning an upload and sending a part make no object. */
function createsObject({ action, context: { request } }: Question): string | undefined {
  if (action !== 's3:PutObject') return undefined;
  return String(!request.query.has(request.method === 'PUT' ? 'uploadId' : 'uploads'));
}

const KEYS: Record<string, KeyReader> = {
  'aws:CurrentTime': (question) => new Date(now(question)).toISOString(),
  'aws:EpochTime': (question) => String(Math.floor(now(question) / 1000)),
  'aws:SourceIp': (question) => socketOf(question).remoteAddress?.replace(/^::ffff:(?=\d+\.)|%.*/g, ''),
  'aws:SecureTransport': (question) => String(socketOf(question).encrypted === true),
  'aws:Referer': header('referer'),
  'aws:UserAgent': header('user-agent'),
  'aws:RequestedRegion': ({ bucket }) => bucket.region,
  'aws:ResourceAccount': ({ bucket }) => accountNumberOf(bucket.owner),
  'aws:PrincipalAccount': ({ context: { identity } }) =>
    identity.account ? accountNumberOf(identity.account) : 'anonymous',
  'aws:PrincipalArn': ({ context: { identity } }) => identity.account && arnOf(identity.account),
  'aws:PrincipalType': ({ context: { identity } }) => (identity.account ? 'Account' : 'Anonymous'),
  'aws:PrincipalIsAWSService': ({ context: { identity } }) => identity.account && 'false',
  'aws:ViaAWSService': () => 'false',
  'aws:userid': ({ context: { identity } }) => identity.account?.id ?? 'anonymous',
  'aws:username': ({ context: { identity } }) => identity.account?.displayName,
  's3:ResourceAccount': ({ bucket }) => accountNumberOf(bucket.owner),
  's3:TlsVersion': (question) => socketOf(question).getProtocol?.()?.replace('TLSv', ''),
  's3:authType': authType,
  's3:signatureversion': signatureVersion,
  's3:signatureAge': signatureAge,
  's3:prefix': (question) => question.prefix ?? listingParameter('prefix')(question),
  's3:delimiter': listingParameter('delimiter'),
  's3:max-keys': listingParameter('max-keys'),
  's3:VersionId': ({ versionId }) => versionId,
  's3:if-match': header('if-match'),
  's3:if-none-match': header('if-none-match'),
  's3:ObjectCreationOperation': createsObject,
  's3:RequestObjectTagKeys': (question) => [...requestTags(question).keys()],
  's3:object-lock-mode': lockHeader('mode'),
  's3:object-lock-legal-hold': lockHeader('legal-hold'),
  's3:object-lock-retain-until-date': lockHeader('retain-until-date'),
  's3:object-lock-remaining-retention-days': remainingRetentionDays,
  's3:x-amz-copy-source': copySource,
  's3:x-amz-metadata-directive': header('x-amz-metadata-directive'),
  's3:x-amz-content-sha256': header('x-amz-content-sha256'),
  's3:x-amz-object-ownership': header('x-amz-object-ownership'),
  ...Object.fromEntries(SETTING_KEYS.map((name) => [`s3:${name}`, header(name)])),
};

/** The keys that end in `/NAME`. */
const TAG_KEYS: Record<string, (name: string) => KeyReader> = {
  's3:RequestObjectTag/': (name) => (question) => requestTags(question).get(name),
  's3:ExistingObjectTag/':
    (name) =>
    ({ object, action }) => {
      // S3 does not read the tags of an object that is being replaced or deleted.
      if (/^s3:(PutObject|DeleteObject|DeleteObjectVersion)$/.test(action)) return undefined;
      const tags = object?.settings.tags;
      return tags && Object.hasOwn(tags, name) ? tags[name] : undefined;
    },
};

function lookUp<T>(table: Record<string, T>, name: string): T | undefined {
  const wanted = name.toLowerCase();
  return Object.entries(table).find(([key]) => key.toLowerCase() === wanted)?.[1];
}

/** Undefined for a key that this server cannot evaluate. Letter case matters only in the name of a tag. */
export function findKey(name: string): KeyReader | undefined {
  const tagAt = name.indexOf('/') + 1;
  if (tagAt === 0) return lookUp(KEYS, name);
  return tagAt < name.length ? lookUp(TAG_KEYS, name.slice(0, tagAt))?.(name.slice(tagAt)) : undefined;
}
