import type { ServerResponse } from 'node:http';
import type { ResponseHeaders, Result } from '../context.js';
import { onNextTurn } from '../next-turn.js';
import type { Content } from '../store/index.js';

/** A result's body, ready to be sent. */
export interface Body {
  /** How many bytes the client is told to expect. */
  size: number;
  /** All of them, when they are at hand. */
  bytes?: Uint8Array;
  content?: Content;
}

/** Takes the body of a result, and adds the headers that describe it. No header may be added after this. */
export function bodyOf(result: Result, headers: ResponseHeaders, method?: string): Body {
  const { status, body } = result;
  const content = typeof body === 'object' ? body : undefined;
  // Node would write the headers in the encoding of a string body, and change the bytes of those that are not ASCII.
  const bytes = typeof body === 'string' ? Buffer.from(body) : content?.bytes;
  if (typeof body === 'string') headers['content-type'] ??= 'application/xml';
  if (status === 204 || status === 304) return { size: 0, bytes: undefined, content };
  const size = content?.size ?? bytes?.length ?? 0;
  // Last, because Node re-encodes a Content-Disposition that comes after it.
  headers['content-length'] = String(result.length ?? size);
  return { size: method === 'HEAD' ? 0 : size, bytes, content };
}

/**
 * Writes an answer and releases its content. With `sending` below the body's size, the connection is closed after that
 * many bytes. Returns a promise only if the body has to be streamed: of the bytes written, and of the error if the
 * rest could not be read.
 */
export function sendResult(
  outgoing: ServerResponse,
  status: number,
  headers: ResponseHeaders,
  body: Body,
  sending: number,
): Promise<{ sent: number; error?: unknown }> | undefined {
  if (sending < body.size || (body.size > 0 && !body.bytes)) return stream(outgoing, status, headers, body, sending);
  body.content?.release();
  outgoing.writeHead(status, headers);
  // Waking a sleeping client costs more than all the rest of a small request. Answers written together wake it once.
  onNextTurn(() => outgoing.end(body.bytes));
  return undefined;
}

async function stream(
  outgoing: ServerResponse,
  status: number,
  headers: ResponseHeaders,
  { size, bytes, content }: Body,
  sending: number,
): Promise<{ sent: number; error?: unknown }> {
  // The socket, not the response: one that waits behind another on its connection is never told of the close.
  const { socket } = outgoing.req;
  let sent = 0;
  let wake = (): void => {};
  const onProgress = (): void => wake();
  outgoing.on('drain', onProgress);
  socket.on('close', onProgress);
  try {
    outgoing.writeHead(status, headers);
    for await (const chunk of bytes ? [bytes] : (content?.chunks() ?? [])) {
      if (socket.destroyed) return { sent };
      if (sending < size && sent + chunk.length >= sending) {
        outgoing.write(chunk.subarray(0, sending - sent), () => socket.destroySoon());
        return { sent: sending };
      }
      sent += chunk.length;
      if (outgoing.write(chunk) || sent === size) continue;
      await new Promise<void>((resolve) => {
        wake = resolve;
      });
    }
    outgoing.end();
    return { sent };
  } catch (error) {
    return { sent, error };
  } finally {
    socket.off('close', onProgress);
    content?.release();
  }
}
