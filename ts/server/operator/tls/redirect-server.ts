import { createServer, type RequestListener, type Server, type ServerOptions } from 'node:http';

const HOST = /^([\w.-]+|\[[\da-f:.]+\])(:\d+)?$/i;

/** Sends plain HTTP to HTTPS: on `port`, or else the port that the client used. A 307 keeps the method and body. */
export function createRedirectServer(options: ServerOptions, port?: number): Server {
  const redirect: RequestListener = ({ headers, url = '' }, outgoing) => {
    const [, host, usedPort = ':80'] = HOST.exec(headers.host ?? '') ?? [];
    if (!host || url[0] !== '/') {
      outgoing.writeHead(400, { connection: 'close' }).end('Use HTTPS.\n');
      return;
    }
    const suffix = port === undefined ? usedPort : `:${port}`;
    const location = `https://${host}${suffix === ':443' ? '' : suffix}${url}`;
    outgoing.writeHead(307, { location, connection: 'close' }).end();
  };
  return createServer(options, redirect).on('checkContinue', redirect);
}
