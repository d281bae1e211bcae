import { accessErrors } from '../access/errors.js';
import { corsErrors } from '../cors/errors.js';
import { encryptionErrors } from '../encryption/errors.js';
import { lifecycleErrors } from '../lifecycle/errors.js';
import { lockErrors } from '../lock/errors.js';
import { postErrors } from '../post/errors.js';
import { storageClassErrors } from '../storage-class/errors.js';
import { taggingErrors } from '../tagging/errors.js';
import { versioningErrors } from '../versioning/errors.js';

export type ErrorTable = Record<string, readonly [status: number, message: string]>;

/** Every error the server can answer with: its HTTP status and its default message. */
export const ERROR_CODES = {
  AccessDenied: [403, 'Access Denied'],
  AuthorizationHeaderMalformed: [400, 'The Authorization header is malformed.'],
  AuthorizationQueryParametersError: [400, 'The query parameters of the presigned URL are malformed.'],
  BadDigest: [400, 'The digest that was sent does not match the data that was received.'],
  BucketAlreadyExists: [409, 'Another account has a bucket of this name. Choose another name.'],
  BucketAlreadyOwnedByYou: [409, 'You already own a bucket of this name.'],
  BucketNotEmpty: [409, 'The bucket is not empty. Delete its objects first.'],
  ConditionalRequestConflict: [409, 'A conflicting write happened during this request. Try again.'],
  EntityTooLarge: [400, 'The upload is larger than the maximum allowed size.'],
  EntityTooSmall: [400, 'Every part but the last must be at least 5 MiB.'],
  ExpiredToken: [400, 'The security token has expired.'],
  IllegalLocationConstraintException: [400, "The location constraint is not this server's region."],
  IncompleteBody: [400, 'The body does not have the length that the request declared.'],
  InternalError: [500, 'The server met an internal error. Try again.'],
  InvalidAccessKeyId: [403, 'The access key id is not known to this server.'],
  InvalidArgument: [400, 'An argument is not valid.'],
  InvalidBucketName: [400, 'The bucket name is not valid.'],
  InvalidChunkSizeError: [403, 'Every chunk of an aws-chunked body but the last must be at least 8 KiB.'],
  InvalidDigest: [400, 'Content-MD5 must be 16 bytes in base64.'],
  InvalidLocationConstraint: [400, 'The location constraint is not valid.'],
  InvalidPart: [400, 'A listed part was not uploaded, or its ETag or checksum does not match.'],
  InvalidPartNumber: [416, 'The object has no part of this number.'],
  InvalidPartOrder: [400, 'The parts must be listed in ascending order of part number.'],
  InvalidRange: [416, 'The requested range is not satisfiable'],
  InvalidRequest: [400, 'The request is not valid.'],
  InvalidURI: [400, 'The URI is not valid percent-encoded UTF-8.'],
  KeyTooLongError: [400, 'A key may have at most 1,024 bytes.'],
  MalformedTrailerError: [400, 'The trailer of the body is malformed, or is not the one that x-amz-trailer names.'],
  MalformedXML: [400, 'The XML is not well-formed or does not follow the schema.'],
  MaxMessageLengthExceeded: [400, 'The request body is too large.'],
  MetadataTooLarge: [400, 'The metadata headers are larger than the maximum allowed size.'],
  MethodNotAllowed: [405, 'This method is not allowed on this resource.'],
  MissingContentLength: [411, 'The request must declare its length in Content-Length.'],
  NoSuchBucket: [404, 'The specified bucket does not exist'],
  NoSuchKey: [404, 'The specified key does not exist.'],
  NoSuchUpload: [404, 'The upload does not exist. It may have been aborted or completed.'],
  NoSuchVersion: [404, 'The specified version does not exist.'],
  NoSuchWebsiteConfiguration: [404, 'The bucket has no website configuration.'],
  NotImplemented: [501, 'This server does not implement what the request asks for.'],
  OperationAborted: [409, 'A conflicting operation on this resource is in progress. Try again.'],
  PreconditionFailed: [412, 'A precondition of the request does not hold.'],
  ReplicationConfigurationNotFoundError: [404, 'The bucket has no replication configuration.'],
  RequestTimeout: [400, 'The connection was idle for too long.'],
  RequestTimeTooSkewed: [403, "The request's time is more than 15 minutes from the server's."],
  ServiceUnavailable: [503, 'The service is unavailable. Try again.'],
  SignatureDoesNotMatch: [403, 'The signature does not match. Check the secret key and the signing method.'],
  SlowDown: [503, 'Please reduce your request rate.'],
  XAmzContentSHA256Mismatch: [400, 'x-amz-content-sha256 does not match the body that was received.'],
  ...accessErrors,
  ...corsErrors,
  ...postErrors,
  ...taggingErrors,
  ...lifecycleErrors,
  ...storageClassErrors,
  ...encryptionErrors,
  ...versioningErrors,
  ...lockErrors,
} as const satisfies ErrorTable;

export type S3ErrorCode = keyof typeof ERROR_CODES;

/** A failure that the client is told about. Each of `details` becomes an element of the error document. */
export class S3Error extends Error {
  override readonly name = 'S3Error';
  readonly status: number;

  constructor(
    readonly code: S3ErrorCode,
    message: string = ERROR_CODES[code][1],
    readonly details: Record<string, string | number> = {},
    readonly headers: Record<string, string> = {},
  ) {
    super(message);
    this.status = ERROR_CODES[code][0];
  }
}

export function invalidArgument(name: string, value: string, expected: string): S3Error {
  return new S3Error('InvalidArgument', `${name} must be ${expected}.`, { ArgumentName: name, ArgumentValue: value });
}

export function notImplemented(what: string): S3Error {
  return new S3Error('NotImplemented', `This server does not implement ${what}.`);
}
