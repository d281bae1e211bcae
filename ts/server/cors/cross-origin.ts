import type { Settings } from '../config.js';
import type { ResponseHeaders, Result } from '../context.js';
import { S3Error, type S3Request } from '../protocol/index.js';
import { findBucket, type Store } from '../store/index.js';
import type { CorsRule } from './cors-rules.js';

/** Only the server's own rule says whether it allows credentials. */
type Rule = CorsRule & { allowCredentials?: boolean };

const VARY = 'Origin, Access-Control-Request-Headers, Access-Control-Request-Method';

function fits(pattern: string, text: string): boolean {
  const star = pattern.indexOf('*');
  if (star < 0) return pattern === text;
  return (
    text.length >= pattern.length - 1 &&
    text.startsWith(pattern.slice(0, star)) &&
    text.endsWith(pattern.slice(star + 1))
  );
}

/** A bucket's own rules replace the server's. */
function rulesFor(request: S3Request, store: Store, { cors }: Settings): Rule[] | undefined {
  return findBucket(store.catalog, request.bucket)?.cors ?? (cors.enabled ? [cors] : undefined);
}

/** What the first rule that allows the origin, the method and every named header grants. */
function grant(rules: Rule[], origin: string, method: string, names: string[]): ResponseHeaders | undefined {
  const rule = rules.find(
    ({ allowedOrigins, allowedMethods, allowedHeaders }) =>
      allowedMethods.includes(method) &&
      allowedOrigins.some((pattern) => fits(pattern, origin)) &&
      names.every((name) => allowedHeaders.some((pattern) => fits(pattern.toLowerCase(), name))),
  );
  if (!rule) return undefined;
  const forAnyone = rule.allowedOrigins.includes('*');
  const credentials = rule.allowCredentials ?? !forAnyone;
  const headers: ResponseHeaders = {
    // A browser refuses `*` together with credentials.
    'access-control-allow-origin': forAnyone && !credentials ? '*' : origin,
    'access-control-allow-methods': rule.allowedMethods.join(', '),
    vary: VARY,
  };
  if (credentials) headers['access-control-allow-credentials'] = 'true';
  if (names.length > 0) headers['access-control-allow-headers'] = names.join(', ');
  if (rule.maxAge !== undefined) headers['access-control-max-age'] = String(rule.maxAge);
  if (rule.exposedHeaders.length > 0) {
    // A browser knows no pattern but a lone `*`.
    headers['access-control-expose-headers'] = rule.exposedHeaders
      .map((name) => (name.includes('*') ? '*' : name))
      .join(', ');
  }
  return headers;
}

/** Answers an OPTIONS request, which is never signed. */
export function preflight(request: S3Request, store: Store, settings: Settings): Result {
  const { origin, 'access-control-request-method': method, 'access-control-request-headers': list } = request.headers;
  if (!origin || !method) {
    throw new S3Error('BadRequest', 'An OPTIONS request needs the headers Origin and Access-Control-Request-Method.');
  }
  const names = list?.toLowerCase().match(/[^\s,]+/g) ?? [];
  const rules = rulesFor(request, store, settings);
  const headers = rules && grant(rules, origin, method, names);
  if (headers) return { headers };
  const message = rules
    ? `No CORS rule allows ${method} from ${origin}${names.length > 0 ? ` with the headers ${names.join(', ')}` : ''}.`
    : 'CORS is not enabled for this bucket. Give it rules with PutBucketCors.';
  const details = { Method: method, ResourceType: request.key ? 'OBJECT' : 'BUCKET' };
  throw new S3Error('AccessForbidden', `CORSResponse: ${message}`, details, { vary: VARY });
}

/** What to add to the answer, an error too, to any other request that has an Origin. */
export function corsHeaders(request: S3Request, store: Store, settings: Settings): ResponseHeaders | undefined {
  const rules = rulesFor(request, store, settings);
  // S3 goes by this header, when there is one, outside a preflight too.
  const { origin = '', 'access-control-request-method': method = request.method } = request.headers;
  return rules && (grant(rules, origin, method, []) ?? { vary: VARY });
}
