import type { Settings } from '../config.js';
import { isAscii, parseHttpDate, S3Error, type S3Request, toByteString } from '../protocol/index.js';
import { hideSecrets } from './hide-secrets.js';
import type { Identity, Keyring } from './keyring.js';
import { checkLifetime, checkSkew } from './signature-times.js';
import { sigV2Key } from './signing-keys.js';
import { parseTimestamp } from './sigv4-claim.js';

/**
 * The parameters that SigV2 signs. Those that S3 gained after SigV2's list was published are here too: otherwise
 * whoever holds a URL for one operation could make it another.
 */
const SIGNED_PARAMETERS = new Set(
  `abac accelerate acl analytics attributes cors default-storage-class delete encryption intelligent-tiering inventory
  legal-hold lifecycle location logging metrics notification object-lock ownershipControls partNumber policy
  policyStatus publicAccessBlock replication requestPayment response-cache-control response-content-disposition
  response-content-encoding response-content-language response-content-type response-expires restore retention select
  select-type tagging torrent uploadId uploads versionId versioning versions website`.split(/\s+/),
);

/** `Authorization: AWS KEY:SIGNATURE` */
export function verifySigV2Header(request: S3Request, keyring: Keyring, settings: Settings): Identity {
  const { authorization = '', date = '', 'x-amz-date': amzDate } = request.headers;
  const [, accessKeyId, signature] = /^AWS (\S+):([^\s:]+)$/.exec(authorization) ?? [];
  if (!signature)
    throw new S3Error('InvalidArgument', 'The Authorization header must have the form AWS KEY:SIGNATURE.');
  const sent = amzDate ?? date;
  const signedAt = parseTimestamp(sent) || parseHttpDate(sent);
  if (!(signedAt >= 0)) throw new S3Error('AccessDenied', 'A signed request needs a valid x-amz-date or Date.');
  checkSkew(signedAt, sent, settings);
  return verify(request, keyring, accessKeyId, signature, amzDate === undefined ? date : '');
}

/** `?AWSAccessKeyId=KEY&Expires=SECONDS&Signature=SIGNATURE` */
export function verifySigV2Query(request: S3Request, keyring: Keyring, settings: Settings): Identity {
  const [accessKeyId, signature, expires] = ['AWSAccessKeyId', 'Signature', 'Expires'].map((name) =>
    request.query.get(name),
  );
  if (!accessKeyId || !signature || !expires) {
    throw new S3Error('AccessDenied', 'A presigned URL needs the parameters AWSAccessKeyId, Expires and Signature.');
  }
  if (!/^\d+$/.test(expires)) throw new S3Error('AccessDenied', 'Expires must be a number of seconds since 1970.');
  checkLifetime(0, Number(expires) * 1000, settings);
  return verify(request, keyring, accessKeyId, signature, expires);
}

function verify(request: S3Request, keyring: Keyring, accessKeyId: string, signature: string, time: string): Identity {
  const accessKey = keyring.require(accessKeyId);
  const key = sigV2Key(accessKey);
  const { 'content-md5': md5 = '', 'content-type': type = '' } = request.headers;
  const head = `${request.method}\n${md5}\n${type}\n${time}\n${amzHeaders(request)}`;
  // Most clients sign a header's bytes. Those in JavaScript sign UTF-8 and send Latin-1.
  const heads = isAscii(head) ? [head] : [head, toByteString(head)];
  const query = signedQuery(request);
  const texts = resourcePaths(request).flatMap((path) => heads.map((start) => start + path + query));
  if (texts.some((text) => key.signed(text, signature))) return { account: accessKey.account };
  const details = {
    AWSAccessKeyId: accessKeyId,
    StringToSign: hideSecrets(Buffer.from(texts[0], 'latin1').toString()),
  };
  throw new S3Error('SignatureDoesNotMatch', undefined, details);
}

/** Those that a presigner moved into the query are signed as headers. */
function amzHeaders({ headers, incoming }: S3Request): string {
  return Object.keys(headers)
    .filter((name) => name.startsWith('x-amz-'))
    .sort()
    .map((name) => `${name}:${incoming.headersDistinct[name]?.join(',') ?? headers[name]}\n`)
    .join('');
}

/** The path as it was sent, after the bucket if the host names that. boto3 sends `/bucket` and signs `/bucket/`. */
function resourcePaths({ incoming, path, bucket, key }: S3Request): string[] {
  if (!key) return bucket ? [`/${bucket}/`, `/${bucket}`].map(toByteString) : ['/'];
  const [sent] = (incoming.url ?? '').replace(/^https?:\/\/[^/?]*/i, '').split('?', 1);
  return [path === `/${key}` ? `/${bucket}${sent}` : sent];
}

function signedQuery({ query }: S3Request): string {
  const names = [...query.keys()].filter((name) => SIGNED_PARAMETERS.has(name)).sort();
  const pairs = names.map((name) => (query.get(name) ? `${name}=${query.get(name)}` : name));
  return pairs.length > 0 ? toByteString(`?${pairs.join('&')}`) : '';
}
