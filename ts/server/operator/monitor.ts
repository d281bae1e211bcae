import type { IncomingMessage, ServerResponse } from 'node:http';
import { isLoopback } from '../is-loopback.js';
import { addressedBy } from './addressed-by.js';
import type { ListenerParts } from './listener.js';
import type { ListenerStatus } from './metrics.js';

const TEXT = 'text/plain; charset=utf-8';

/** Whether each path below `/_health` fails while the server drains. Liveness must not, or the drain is cut short. */
const FAILS_WHILE_DRAINING = new Map([
  ['', true],
  ['ready', true],
  ['live', false],
]);

/**
 * Answers `/_health` and `/_metrics`, and returns false for any other request. No bucket can have those names, and
 * on a bucket's own host they are keys like any other.
 */
export function answerMonitor(
  incoming: IncomingMessage,
  outgoing: ServerResponse,
  { settings, metrics, logs }: ListenerParts,
  status: ListenerStatus,
): boolean {
  const { bucket, key = '' } = addressedBy(incoming, outgoing, settings.domains) ?? {};
  const fails = bucket === '_health' ? FAILS_WHILE_DRAINING.get(key) : undefined;
  if (fails === undefined && (bucket !== '_metrics' || key !== '')) return false;
  const send = (code: number, type: string, body: string): void => {
    const headers = { 'content-type': type, 'content-length': Buffer.byteLength(body), 'cache-control': 'no-store' };
    outgoing.writeHead(code, headers).end(body);
  };

  if (incoming.method !== 'GET' && incoming.method !== 'HEAD') {
    outgoing.setHeader('allow', 'GET, HEAD');
    send(405, TEXT, 'Use GET.\n');
  } else if (fails !== undefined) {
    const body = { status: status.draining ? 'draining' : 'ok', live: true, ready: !status.draining };
    send(fails && status.draining ? 503 : 200, 'application/json', `${JSON.stringify(body)}\n`);
  } else if (!metrics || !(settings.metrics ?? isLoopback(incoming.socket.remoteAddress ?? ''))) {
    send(403, TEXT, 'Metrics are not served here. Set server.metrics to true to serve them to every client.\n');
  } else {
    metrics.render(status).then(
      (body) => send(200, 'text/plain; version=0.0.4; charset=utf-8', body),
      (error) => {
        logs.write('error', 'The metrics could not be gathered', { error });
        send(500, TEXT, 'The metrics could not be gathered.\n');
      },
    );
  }
  return true;
}
