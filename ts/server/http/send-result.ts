import type { ServerResponse } from 'node:http';
import type { ResponseHeaders, Result } from '../context.js';
import type { Content } from '../store/index.js';

/** Writes a result. Returns a promise only if the body has to be streamed; that rejects if it cannot be read. */
export function sendResult(
  outgoing: ServerResponse,
  result: Result,
  headers: ResponseHeaders,
): Promise<void> | undefined {
  const { status = 200 } = result;
  const content = typeof result.body === 'object' ? result.body : undefined;
  // Node would write the headers in the encoding of a string body, and change the bytes of those that are not ASCII.
  const bytes = typeof result.body === 'string' ? Buffer.from(result.body) : content?.bytes;
  if (typeof result.body === 'string') headers['content-type'] ??= 'application/xml';
  // Last, because Node re-encodes a Content-Disposition that comes after it.
  if (status !== 204 && status !== 304) {
    headers['content-length'] = String(result.length ?? content?.size ?? bytes?.length ?? 0);
  }
  if (content?.size && !bytes) return stream(outgoing, status, headers, content);
  content?.release();
  outgoing.writeHead(status, headers).end(bytes);
  return undefined;
}

async function stream(
  outgoing: ServerResponse,
  status: number,
  headers: ResponseHeaders,
  content: Content,
): Promise<void> {
  // The socket, not the response: one that waits behind another on its connection is never told of the close.
  const { socket } = outgoing.req;
  let wake = (): void => {};
  const onProgress = (): void => wake();
  outgoing.on('drain', onProgress);
  socket.on('close', onProgress);
  try {
    outgoing.writeHead(status, headers);
    for await (const chunk of content.chunks()) {
      if (socket.destroyed) return;
      if (outgoing.write(chunk)) continue;
      await new Promise<void>((resolve) => {
        wake = resolve;
      });
    }
    outgoing.end();
  } finally {
    socket.off('close', onProgress);
    content.release();
  }
}
