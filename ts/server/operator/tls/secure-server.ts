import type { Server, ServerOptions } from 'node:http';
import { createServer } from 'node:https';
import type { Socket } from 'node:net';
import type { Certificate } from './read-certificate.js';
import { createRedirectServer } from './redirect-server.js';

/** The first byte of every TLS connection, and of no HTTP request. */
const HANDSHAKE = 0x16;

/** An HTTPS server. With `redirectHttp` it also takes plain HTTP on its port, and redirects that. */
export function createSecureServer(options: ServerOptions, { cert, key }: Certificate, redirectHttp = false): Server {
  const server = createServer({ ...options, cert, key, handshakeTimeout: options.headersTimeout });
  if (!redirectHttp) return server;

  const redirect = createRedirectServer(options);
  const secureListeners = server.listeners('connection');
  return server.removeAllListeners('connection').on('connection', (socket: Socket) => {
    const drop = (): void => void socket.destroy();
    // Node times requests only on a server that listens, which the redirecting one does not.
    const timer = options.headersTimeout ? setTimeout(drop, options.headersTimeout) : undefined;
    socket.on('error', drop).once('close', () => clearTimeout(timer));
    socket.once('data', (first: Buffer) => {
      socket.pause().unshift(first);
      if (first[0] === HANDSHAKE) {
        clearTimeout(timer);
        for (const listener of secureListeners) listener.call(server, socket);
      } else {
        redirect.emit('connection', socket);
        socket.resume();
      }
    });
  });
}
