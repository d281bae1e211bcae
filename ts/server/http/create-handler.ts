import { randomBytes } from 'node:crypto';
import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import { authenticate, authorise, type Keyring } from '../auth/index.js';
import type { Settings } from '../config.js';
import type { Result } from '../context.js';
import {
  field,
  httpDate,
  notImplemented,
  parseRequest,
  S3Error,
  type S3Request,
  xmlDocument,
} from '../protocol/index.js';
import { requireBucket, type Store } from '../store/index.js';
import { Faults, RequestLog } from '../testing/index.js';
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
}

/** One request on its way to an answer. The optional fields are filled in as they become known. */
interface Exchange {
  id: string;
  incoming: IncomingMessage;
  outgoing: ServerResponse;
  request?: S3Request;
  route?: Route;
}

/** Answers S3 requests by the steps that routes.ts lists. It never throws, and makes no promise that it can avoid. */
export function createHandler(server: ServerState): RequestListener {
  const idPrefix = randomBytes(3).toString('hex').toUpperCase();
  let served = 0;
  return (incoming, outgoing) => {
    const id = idPrefix + String(++served).padStart(10, '0');
    const exchange: Exchange = { id, incoming, outgoing, request: undefined, route: undefined };
    try {
      exchange.request = parseRequest(incoming, outgoing, server.settings.domains);
      exchange.route = findRoute(exchange.request);
      const result = run(server, exchange.request, exchange.route);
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

function run(server: ServerState, request: S3Request, route: Route): Result | Promise<Result> {
  const { settings, store } = server;
  const { name, action, implementation } = route;
  const identity = authenticate(request, server.keyring, settings);
  Faults.inject(server.faults, name);
  if (!implementation) throw notImplemented(`the operation ${name}`);
  refuseLacking(request.headers);
  if ('withoutBucket' in implementation) {
    const context = { request, identity, store, settings };
    authorise(context, action, {});
    return implementation.withoutBucket(context);
  }

  const bucket = requireBucket(store.catalog, request.bucket);
  const expectedOwner = request.headers['x-amz-expected-bucket-owner'];
  if (expectedOwner !== undefined && expectedOwner !== bucket.owner.id) throw new S3Error('AccessDenied');
  const context = { request, identity, store, settings, bucket };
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
    RequestLog.record(server.requests, {
      id,
      time,
      method: incoming.method ?? '',
      operation: route?.name,
      bucket: request?.bucket || undefined,
      key: request?.key || undefined,
      status: result.status ?? 200,
      error: error?.code,
    });
    const headers = result.headers ?? {};
    headers['x-amz-request-id'] = id;
    headers.date = httpDate(time);
    sendResult(outgoing, result, headers)?.catch(abandon);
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
