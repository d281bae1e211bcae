import { S3Error } from './s3-error.js';

const NOT_ASCII = /[\u0080-\uffff]/;
const PLAIN_PATH = /^[\w.~/-]*$/;

export function isAscii(text: string): boolean {
  return !NOT_ASCII.test(text);
}

/** UTF-8 with one character per byte. Such strings compare in byte order, and Node writes headers from them. */
export function toByteString(text: string): string {
  return isAscii(text) ? text : Buffer.from(text).toString('latin1');
}

/** Undoes percent-encoding once. `+` stays. Throws InvalidURI unless the result is UTF-8. */
export function decodeUri(text: string): string {
  const escaped = isAscii(text) ? text : text.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16)}`);
  if (!escaped.includes('%')) return escaped;
  try {
    return decodeURIComponent(escaped);
  } catch {
    throw new S3Error('InvalidURI');
  }
}

/** Percent-encodes all but the unreserved characters of RFC 3986. */
export function encodeUriComponent(text: string): string {
  return encodeURIComponent(text).replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);
}

/** The same, leaving slashes. */
export function encodeUriPath(text: string): string {
  return PLAIN_PATH.test(text) ? text : encodeUriComponent(text).replaceAll('%2F', '/');
}

/** The decoded pairs of a query string, in order. A name without a value gets ''. */
export function parseQuery(text: string): [string, string][] {
  const pairs: [string, string][] = [];
  for (const pair of text.replaceAll('+', ' ').split('&')) {
    const equals = pair.indexOf('=');
    if (equals >= 0) pairs.push([decodeUri(pair.slice(0, equals)), decodeUri(pair.slice(equals + 1))]);
    else if (pair) pairs.push([decodeUri(pair), '']);
  }
  return pairs;
}
