import { randomBytes } from 'node:crypto';
import type { RequestListener } from 'node:http';
import { authenticate, authorise } from '../auth/index.js';
import type { BucketContext, Context, Result } from '../context.js';
import { preflight } from '../cors/index.js';
import { notImplemented, parseRequest, S3Error } from '../protocol/index.js';
import { type BucketRecord, requireBucket } from '../store/index.js';
import { type DueFault, Faults } from '../testing/index.js';
import { answer, answerError, hangUp } from './answer.js';
import { Exchange, type ServerState } from './exchange.js';
import { findRoute, type Route } from './find-route.js';
import { refuseLacking } from './refuse-lacking.js';

/** The context of a request whose bucket has not been looked up yet. */
type OpenContext = Context & { bucket?: BucketRecord };

/** Answers S3 requests by the steps that routes.ts lists. It never throws, and makes no promise that it can avoid. */
export function createHandler(server: ServerState): RequestListener {
  const idPrefix = randomBytes(3).toString('hex').toUpperCase();
  let served = 0;
  return (incoming, outgoing) => {
    const exchange = new Exchange(server, idPrefix + String(++served).padStart(10, '0'), incoming, outgoing);
    try {
      const result = admit(exchange);
      if (result instanceof Promise) {
        result.then(
          (settled) => (settled ? answer(exchange, settled) : hangUp(exchange)),
          (error) => answerError(exchange, error),
        );
      } else answer(exchange, result);
    } catch (error) {
      answerError(exchange, error);
    }
  };
}

function admit(exchange: Exchange): Result | Promise<Result | undefined> {
  const { settings, store, keyring, faults } = exchange.server;
  const request = parseRequest(exchange.incoming, exchange.outgoing, settings.domains);
  exchange.request = request;
  if (request.method === 'OPTIONS') return preflight(request, store, settings);
  const route = findRoute(request);
  exchange.route = route;
  const identity = authenticate(request, keyring, settings);
  const context: OpenContext = { request, identity, keyring, store, settings, bucket: undefined };
  exchange.context = context;
  exchange.fault = Faults.fire(faults, route.name, request);
  return exchange.fault ? runWithFault(context, route, exchange.fault) : run(context, route);
}

/** Applies what comes before the operation; `answer` applies the rest. Undefined means that there is to be no answer. */
async function runWithFault(
  context: OpenContext,
  route: Route,
  { delay, rule }: DueFault,
): Promise<Result | undefined> {
  await delay;
  if (context.request.incoming.socket.destroyed || (rule?.reset && rule.reset !== 'after')) return undefined;
  const code = rule?.error ?? rule?.errorIn200;
  if (code) throw new S3Error(code);
  return run(context, route);
}

function run(context: OpenContext, { name, action, implementation }: Route): Result | Promise<Result> {
  const { request, store } = context;
  if (!implementation) throw notImplemented(`the operation ${name}`);
  refuseLacking(request.headers);
  if ('withoutBucket' in implementation) {
    authorise(context, action, {});
    return implementation.withoutBucket(context);
  }

  const bucket = requireBucket(store.catalog, request.bucket);
  context.bucket = bucket;
  const expectedOwner = request.headers['x-amz-expected-bucket-owner'];
  if (expectedOwner !== undefined && expectedOwner !== bucket.owner.id) throw new S3Error('AccessDenied');
  if ('authorisesItself' in implementation) return implementation.authorisesItself(context as BucketContext);
  authorise(context, action, { bucket, key: request.key || undefined, versionId: request.query.get('versionId') });
  return implementation(context as BucketContext);
}
