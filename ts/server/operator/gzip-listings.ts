import type { OutgoingHttpHeaders, RequestListener, ServerResponse } from 'node:http';
import { gzipSync } from 'node:zlib';
import { addressedBy } from './addressed-by.js';

/** A smaller body fits one packet as it is. */
const MIN_BYTES = 1024;

/** Compresses the answers to GETs that name no key, such as listings. So an object's bytes and ETag never change. */
export function gzipListings(handle: RequestListener, domains: string[]): RequestListener {
  return (incoming, outgoing) => {
    const wanted = incoming.method === 'GET' && acceptsGzip(incoming.headers['accept-encoding'] ?? '');
    if (wanted && addressedBy(incoming, outgoing, domains)?.key === '') compressWholeBody(outgoing);
    handle(incoming, outgoing);
  };
}

function acceptsGzip(header: string): boolean {
  return header.split(',').some((entry) => /^gzip(?!\s*;\s*q=0(?:\.0*)?$)\s*(?:;|$)/i.test(entry.trim()));
}

/** Holds the headers back until the body is known. One that is written in pieces goes out as it is. */
function compressWholeBody(outgoing: ServerResponse): void {
  const { writeHead, write, end } = outgoing;
  const release = (): ServerResponse => Object.assign(outgoing, { writeHead, write, end });
  const holdBack = (status: number, headers: OutgoingHttpHeaders = {}): ServerResponse =>
    Object.assign(outgoing, {
      write: (...chunk: Parameters<typeof write>) =>
        release()
          .writeHead(status, headers)
          .write(...chunk),
      end(body?: Uint8Array): ServerResponse {
        if (!body || body.length < MIN_BYTES) return release().writeHead(status, headers).end(body);
        const packed = gzipSync(body, { level: 1 });
        const vary = [headers.vary ?? [], 'Accept-Encoding'].flat().join(', ');
        return release()
          .writeHead(status, { ...headers, vary, 'content-encoding': 'gzip', 'content-length': packed.length })
          .end(packed);
      },
    });
  Object.assign(outgoing, { writeHead: holdBack });
}
