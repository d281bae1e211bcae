import type { ResponseHeaders, Result } from '../context.js';
import { corsHeaders } from '../cors/index.js';
import { field, httpDate, S3Error, xmlDocument } from '../protocol/index.js';
import { type LoggedRequest, RequestLog } from '../testing/index.js';
import type { Exchange } from './exchange.js';
import { bodyOf, sendResult } from './send-result.js';

/** Logs a result and sends it, unless a fault resets the connection or cuts the body. It never throws. */
export function answer(exchange: Exchange, result: Result, error?: S3Error): void {
  try {
    if (!exchange.fault?.rule?.reset) {
      send(exchange, result, error);
      return;
    }
    if (typeof result.body === 'object') result.body.release();
    hangUp(exchange);
  } catch (cause) {
    if (typeof result.body === 'object') result.body.release();
    abandon(exchange, cause);
  }
}

export function answerError(exchange: Exchange, thrown: unknown): void {
  const error = thrown instanceof S3Error ? thrown : new S3Error('InternalError');
  if (error !== thrown) report(exchange, thrown);
  const fields = { Code: error.code, Message: error.message, ...error.details, RequestId: exchange.id };
  const body = xmlDocument('Error', ...Object.entries(fields).map(([name, value]) => field(name, value)));
  if (exchange.fault?.rule?.errorIn200 === error.code) {
    // S3 has by then sent its status, the XML declaration, and white space to keep the connection open.
    answer(exchange, { body: body.replace('\n', '\n  \n') }, error);
  } else answer(exchange, { status: error.status, headers: { ...error.headers }, body }, error);
}

/** Logs a request that gets no answer, and resets its connection. */
export function hangUp(exchange: Exchange): void {
  const entry = describe(exchange, 0);
  RequestLog.record(exchange.server.requests, entry);
  const { socket } = exchange.incoming;
  // Node can send a TCP reset only on a plain socket.
  if (socket.destroyed || 'encrypted' in socket) socket.destroy();
  else socket.resetAndDestroy();
  announce(exchange, entry, {}, entry.duration);
}

function send(exchange: Exchange, result: Result, error?: S3Error): void {
  const { server, request, fault, outgoing } = exchange;
  const entry = describe(exchange, result.status ?? 200, error);
  const headers = result.headers ?? {};
  headers['x-amz-request-id'] = exchange.id;
  // Clients set their own clocks by this, and then sign with them, so it leaves out what a test has advanced.
  headers.date = httpDate(server.settings.clock.realNow());
  if (request?.headers.origin !== undefined && request.method !== 'OPTIONS') {
    Object.assign(headers, corsHeaders(request, server.store, server.settings));
  }
  const body = bodyOf(result, headers, entry.method);
  entry.bytesOut = body.size;
  const truncate = fault?.rule?.truncate;
  if (truncate !== undefined && body.size === 0) {
    fault?.refund?.();
    entry.faulted = fault?.delay !== undefined;
  } else if (truncate !== undefined) {
    entry.bytesOut = Math.min(truncate === true ? Math.floor(body.size / 2) : truncate, body.size - 1);
  }

  const totals = RequestLog.record(server.requests, entry);
  const turnaround = entry.duration;
  const streaming = sendResult(outgoing, entry.status, headers, body, entry.bytesOut);
  if (!streaming) announce(exchange, entry, headers, turnaround);
  streaming?.then(({ sent, error: cause }) => {
    if (cause) abandon(exchange, cause);
    const duration = exchange.elapsed;
    totals.bytesOut += sent - entry.bytesOut;
    totals.duration += duration - turnaround;
    entry.bytesOut = sent;
    entry.duration = duration;
    announce(exchange, entry, headers, turnaround);
  });
}

function describe(exchange: Exchange, status: number, error?: S3Error): LoggedRequest {
  const { id, server, incoming, request, route, fault, bytesIn } = exchange;
  return {
    id,
    time: server.settings.clock.now(),
    method: incoming.method ?? '',
    operation: route?.name,
    bucket: request?.bucket || undefined,
    key: request?.key || undefined,
    range: request?.headers.range,
    status,
    error: error?.code,
    faulted: fault !== undefined,
    bytesIn,
    bytesOut: 0,
    duration: exchange.elapsed,
  };
}

function announce(
  exchange: Exchange,
  entry: LoggedRequest,
  responseHeaders: ResponseHeaders,
  turnaround: number,
): void {
  const { server, incoming, remoteAddress, request, context } = exchange;
  if (!server.onAnswered) return;
  const identity = context?.identity;
  const bucketOwner = context?.bucket?.owner;
  try {
    server.onAnswered({
      incoming,
      remoteAddress,
      request,
      identity,
      bucketOwner,
      responseHeaders,
      turnaround,
      ...entry,
    });
  } catch (cause) {
    report(exchange, cause);
  }
}

function abandon(exchange: Exchange, cause: unknown): void {
  report(exchange, cause);
  exchange.outgoing.destroy();
}

function report({ server, id, route }: Exchange, error: unknown): void {
  server.log('error', 'Internal error', { id, operation: route?.name, error });
}
