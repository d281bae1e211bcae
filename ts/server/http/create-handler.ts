import { randomBytes } from 'node:crypto';
import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import { authenticate, authorise, type Keyring } from '../auth/index.js';
import type { Settings } from '../config.js';
import type { Context, Result } from '../context.js';
import { corsHeaders, preflight } from '../cors/index.js';
import {
  field,
  httpDate,
  notImplemented,
  parseRequest,
  S3Error,
  type S3Request,
  xmlDocument,
} from '../protocol/index.js';
import { type BucketRecord, requireBucket, type Store } from '../store/index.js';
import { Faults, RequestLog } from '../testing/index.js';
import type { AnsweredRequest } from './answered-request.js';
import { findRoute, type Route } from './find-route.js';
import { refuseLacking } from './refuse-lacking.js';
import { sendResult } from './send-result.js';

/** What all the requests to one server share. */
export interface ServerState {
  settings: Settings;
  store: Store;
  keyring: Keyring;
  faults: Faults;
  requests: RequestLog;
  onAnswered?: (answered: AnsweredRequest) => void;
}

/** One request on its way to an answer. The optional fields are filled in as they become known. */
interface Exchange {
  id: string;
  incoming: IncomingMessage;
  outgoing: ServerResponse;
  request?: S3Request;
  route?: Route;
  context?: Context & { bucket?: BucketRecord };
  startedAt: number;
  remoteAddress?: string;
}

/** Answers S3 requests by the steps that routes.ts lists. It never throws, and makes no promise that it can avoid. */
export function createHandler(server: ServerState): RequestListener {
  const idPrefix = randomBytes(3).toString('hex').toUpperCase();
  let served = 0;
  return (incoming, outgoing) => {
    const id = idPrefix + String(++served).padStart(10, '0');
    const exchange: Exchange = {
      id,
      incoming,
      outgoing,
      request: undefined,
      route: undefined,
      startedAt: performance.now(),
    };
    if (server.onAnswered) exchange.remoteAddress = incoming.socket.remoteAddress;
    try {
      exchange.request = parseRequest(incoming, outgoing, server.settings.domains);
      const result = run(server, exchange, exchange.request);
      if (result instanceof Promise) {
        result.then(
          (settled) => answer(server, exchange, settled),
          (error) => answerError(server, exchange, error),
        );
      } else answer(server, exchange, result);
    } catch (error) {
      answerError(server, exchange, error);
    }
  };
}

function run(server: ServerState, exchange: Exchange, request: S3Request): Result | Promise<Result> {
  const { settings, store, keyring } = server;
  if (request.method === 'OPTIONS') return preflight(request, store, settings);
  exchange.route = findRoute(request);
  const { name, action, implementation } = exchange.route;
  const identity = authenticate(request, server.keyring, settings);
  Faults.inject(server.faults, name);
  if (!implementation) throw notImplemented(`the operation ${name}`);
  refuseLacking(request.headers);
  if ('withoutBucket' in implementation) {
    const context = { request, identity, keyring, store, settings };
    exchange.context = context;
    authorise(context, action, {});
    return implementation.withoutBucket(context);
  }

  const bucket = requireBucket(store.catalog, request.bucket);
  const expectedOwner = request.headers['x-amz-expected-bucket-owner'];
  if (expectedOwner !== undefined && expectedOwner !== bucket.owner.id) throw new S3Error('AccessDenied');
  const context = { request, identity, keyring, store, settings, bucket };
  exchange.context = context;
  if ('authorisesItself' in implementation) return implementation.authorisesItself(context);
  authorise(context, action, { bucket, key: request.key || undefined, versionId: request.query.get('versionId') });
  return implementation(context);
}

function answer(server: ServerState, exchange: Exchange, result: Result, error?: S3Error): void {
  const { id, incoming, outgoing, request, route } = exchange;
  const abandon = (cause: unknown): void => {
    report(server, exchange, cause);
    outgoing.destroy();
  };
  try {
    const time = server.settings.clock.now();
    const entry = {
      id,
      time,
      method: incoming.method ?? '',
      operation: route?.name,
      bucket: request?.bucket || undefined,
      key: request?.key || undefined,
      status: result.status ?? 200,
      error: error?.code,
      bytesIn: Number(incoming.headers['content-length'] ?? 0),
      bytesOut: 0,
      duration: performance.now() - exchange.startedAt,
    };
    RequestLog.record(server.requests, entry);
    const headers = result.headers ?? {};
    headers['x-amz-request-id'] = id;
    headers.date = httpDate(time);
    if (request?.headers.origin !== undefined && request.method !== 'OPTIONS') {
      Object.assign(headers, corsHeaders(request, server.store, server.settings));
    }
    const turnaround = entry.duration;
    const finish = (): void => {
      entry.bytesOut = incoming.method === 'HEAD' ? 0 : Number(headers['content-length'] ?? 0);
      entry.duration = performance.now() - exchange.startedAt;
      const { context, remoteAddress } = exchange;
      server.onAnswered?.({
        ...entry,
        incoming,
        remoteAddress,
        request,
        identity: context?.identity,
        bucketOwner: context?.bucket?.owner,
        responseHeaders: headers,
        turnaround,
      });
    };
    const streaming = sendResult(outgoing, result, headers);
    if (streaming) streaming.catch(abandon).then(finish).catch(abandon);
    else finish();
  } catch (cause) {
    abandon(cause);
  }
}

function answerError(server: ServerState, exchange: Exchange, thrown: unknown): void {
  const error = thrown instanceof S3Error ? thrown : new S3Error('InternalError');
  if (error !== thrown) report(server, exchange, thrown);
  const fields = { Code: error.code, Message: error.message, ...error.details, RequestId: exchange.id };
  const body = xmlDocument('Error', ...Object.entries(fields).map(([name, value]) => field(name, value)));
  answer(server, exchange, { status: error.status, headers: { ...error.headers }, body }, error);
}

function report({ settings }: ServerState, { id, route }: Exchange, error: unknown): void {
  if (!settings.silent)
    console.error(`S3 server: request ${id} (${route?.name ?? 'unknown operation'}) failed:`, error);
}
