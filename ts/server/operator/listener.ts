import {
  createServer,
  type IncomingMessage,
  type RequestListener,
  type Server,
  type ServerOptions,
  type ServerResponse,
} from 'node:http';
import type { AddressInfo, Socket } from 'node:net';
import type { Settings } from '../config.js';
import { field, xmlDocument } from '../protocol/index.js';
import { listenOn } from './listen-on.js';
import type { Logs } from './logs/index.js';
import type { Metrics } from './metrics.js';
import { answerMonitor } from './monitor.js';
import type { Certificate } from './tls/index.js';

export interface ListenerParts {
  settings: Settings;
  logs: Logs;
  metrics?: Metrics;
  /** Answers S3 requests. */
  handle: RequestListener;
}

/** A server's sockets: their limits and timeouts, TLS, and the two ways to end them. */
export class Listener {
  address!: AddressInfo;
  /** Where `server.ssl.httpPort` is bound. */
  redirectPort?: number;

  readonly #parts: ListenerParts;
  readonly #servers: Server[] = [];
  readonly #sockets = new Set<Socket>();
  /** The newest response on each connection. They are sent in order, so it is the last to finish. */
  readonly #newest = new Map<Socket, ServerResponse>();
  #handle: RequestListener;
  #draining = false;

  constructor(parts: ListenerParts) {
    this.#parts = parts;
    this.#handle = parts.handle;
  }

  async listen(certificate?: Certificate): Promise<void> {
    const { settings } = this.#parts;
    const { address, port, ssl } = settings;
    if (settings.gzip) this.#handle = (await import('./gzip-listings.js')).gzipListings(this.#handle, settings.domains);
    const options = serverOptions(settings.limits);
    const tls = certificate && (await import('./tls/index.js'));
    const server = tls ? tls.createSecureServer(options, certificate, ssl?.redirectHttp) : createServer(options);
    const onRequest: RequestListener = (incoming, outgoing) => this.#onRequest(incoming, outgoing);
    server.on('request', onRequest).on('checkContinue', onRequest);
    this.address = await this.#bind(server, address, port, 'server.port');
    if (!tls || ssl?.httpPort === undefined) return;
    const redirect = tls.createRedirectServer(options, this.address.port);
    this.redirectPort = (await this.#bind(redirect, address, ssl.httpPort, 'server.ssl.httpPort')).port;
  }

  /** Refuses new requests, and waits for those in flight. Resolves to how many were unfinished at the time limit. */
  async drain(): Promise<number> {
    this.#draining = true;
    const busy = [...this.#newest].filter(([, outgoing]) => !outgoing.writableFinished);
    let left = busy.length;
    if (left === 0) return 0;
    let timer: NodeJS.Timeout | undefined;
    await new Promise<void>((resolve) => {
      timer = setTimeout(resolve, this.#parts.settings.limits.drainTimeout);
      for (const [socket, outgoing] of busy) {
        if (!outgoing.headersSent) outgoing.shouldKeepAlive = false;
        new Promise((done) => {
          outgoing.once('finish', done);
          socket.once('close', done);
        }).then(() => --left === 0 && resolve());
      }
    });
    clearTimeout(timer);
    return left;
  }

  /** Closes every connection, idle or not, and frees the ports. */
  async close(): Promise<void> {
    const closed = this.#servers.map((server) => new Promise((resolve) => server.close(resolve)));
    for (const socket of this.#sockets) socket.destroy();
    await Promise.all(closed);
  }

  async #bind(server: Server, address: string, port: number, setting: string): Promise<AddressInfo> {
    const { settings, logs, metrics } = this.#parts;
    server.timeout = settings.limits.requestTimeout;
    if (settings.limits.maxConnections > 0) server.maxConnections = settings.limits.maxConnections;
    server.on('drop', () => metrics?.countRefusedConnection());
    server.on('connection', (socket: Socket) => {
      this.#sockets.add(socket);
      socket.once('close', () => this.#sockets.delete(socket));
    });
    const bound = await listenOn(server, address, port, setting);
    server.on('error', (error) => logs.write('error', 'A connection could not be accepted', { error }));
    this.#servers.push(server);
    return bound;
  }

  #onRequest(incoming: IncomingMessage, outgoing: ServerResponse): void {
    if (incoming.url?.startsWith('/_')) {
      const status = { draining: this.#draining, connections: this.#sockets.size };
      if (answerMonitor(incoming, outgoing, this.#parts, status)) return;
    }
    if (this.#draining) {
      refuse(outgoing);
      return;
    }
    const { socket } = incoming;
    if (!this.#newest.has(socket)) socket.once('close', () => this.#newest.delete(socket));
    this.#newest.set(socket, outgoing);
    this.#handle(incoming, outgoing);
  }
}

function serverOptions({
  uploadTimeout,
  headersTimeout,
  idleTimeout,
  maxHeaderSize,
}: Settings['limits']): ServerOptions {
  const shortest = Math.min(uploadTimeout || Infinity, headersTimeout || Infinity);
  return {
    // Node's requestTimeout covers a whole upload, even one that is making progress.
    requestTimeout: uploadTimeout,
    headersTimeout: headersTimeout && shortest,
    keepAliveTimeout: idleTimeout,
    connectionsCheckingInterval: Math.ceil(Math.min(30_000, shortest / 4)),
    maxHeaderSize,
  };
}

/** The SDKs retry this answer, by when another server may have the address. */
function refuse(outgoing: ServerResponse): void {
  const body = xmlDocument('Error', field('Code', 'ServiceUnavailable'), field('Message', 'The server is stopping.'));
  outgoing.writeHead(503, { 'content-type': 'application/xml', 'retry-after': '1', connection: 'close' }).end(body);
}
