export { decodeText } from './decode-text.js';
export { httpDate, parseHttpDate } from './http-date.js';
export { parseXml, XmlElement } from './parse-xml.js';
export { type ByteRange, resolveRange } from './resolve-range.js';
export {
  ERROR_CODES,
  type ErrorTable,
  invalidArgument,
  notImplemented,
  S3Error,
  type S3ErrorCode,
} from './s3-error.js';
export { checkKey, originOf, parseRequest, type Query, type RequestHeaders, type S3Request } from './s3-request.js';
export { decodeUri, encodeUriComponent, encodeUriPath, isAscii, parseQuery, toByteString } from './uri.js';
export { element, field, xmlDocument } from './write-xml.js';
