import { CHECKSUMS } from '../body/index.js';
import type { ResponseHeaders } from '../context.js';
import { element, field } from '../protocol/index.js';
import type { Account, Checksum } from '../store/index.js';

export const quoted = (etag: string): string => `"${etag}"`;

/** Cut to the second, so that it equals the Last-Modified header. */
export function timeField(name: string, time: number): string {
  return field(name, new Date(time - (time % 1000)).toISOString());
}

export function accountElement(name: string, { id, displayName }: Account): string {
  return element(name, field('ID', id), field('DisplayName', displayName));
}

export function checksumField(checksum: Checksum | undefined): string {
  return checksum ? field(`Checksum${checksum.algorithm}`, checksum.value) : '';
}

export function commonPrefixElements(prefixes: (string | undefined)[]): string {
  return prefixes.map((prefix) => element('CommonPrefixes', field('Prefix', prefix))).join('');
}

export function addChecksumHeaders(headers: ResponseHeaders, checksum: Checksum | undefined): ResponseHeaders {
  if (checksum) {
    headers[CHECKSUMS[checksum.algorithm].header] = checksum.value;
    headers['x-amz-checksum-type'] = checksum.type;
  }
  return headers;
}
