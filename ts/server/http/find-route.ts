import { invalidArgument, notImplemented, S3Error, type S3Request } from '../protocol/index.js';
import { type Implementation, type OperationName, ROUTES } from './routes.js';

export interface Route {
  name: OperationName;
  action: string;
  implementation?: Implementation;
  /** The same with another action, for a request that names a version. */
  versioned?: Route;
}

const OPERATION_NAMES: ReadonlySet<string> = new Set(Object.keys(ROUTES));

type Target = '/' | '/bucket' | '/bucket/key';

/** By target, method and subresource. Maps within maps, so that a lookup builds no string. */
const index: Record<Target, Map<string, Map<string, Route>>> = {
  '/': new Map(),
  '/bucket': new Map(),
  '/bucket/key': new Map(),
};
const subresources = new Set<string>();
/** The parameter that tells two operations on one subresource apart. */
const qualifiers = new Map<string, string>();

for (const [name, [request, actions, implementation]] of Object.entries(ROUTES)) {
  const [method, target, query = ''] = request.split(/[ ?]/);
  const byMethod = index[target as Target];
  const [action, versionAction] = typeof actions === 'string' ? [actions] : actions;
  const route: Route = { name: name as OperationName, action, implementation, versioned: undefined };
  if (versionAction) route.versioned = { ...route, action: versionAction };
  byMethod.set(method, (byMethod.get(method) ?? new Map<string, Route>()).set(query, route));
  const [subresource, qualifier] = query.split('&');
  if (subresource) subresources.add(subresource);
  if (qualifier) qualifiers.set(subresource, qualifier);
}

/** The subresource that a request names, or ''. Other parameters are passed over, as S3 passes over a cache buster. */
function subresourceOf({ query, method }: S3Request): string {
  const named: string[] = [];
  const writes = method !== 'GET' && method !== 'HEAD';
  for (const [name, value] of query) {
    if (subresources.has(name)) named.push(name);
    // These two guard against operations that S3 gains after this table was written.
    else if (name === 'x-id' && !OPERATION_NAMES.has(value)) throw notImplemented(`the operation ${value}`);
    else if (writes && value === '' && !/^x-amz-|^versionId$|^partNumber$/i.test(name)) named.push(name);
  }
  if (named.length > 0) return named.join('&');
  if (writes && query.has('partNumber')) throw invalidArgument('uploadId', '', 'given with partNumber');
  if (method === 'PUT' && query.has('versionId')) throw new S3Error('InvalidArgument', 'A PUT takes no versionId.');
  return '';
}

/** The operation that a request is. Throws NotImplemented or MethodNotAllowed if it is none. */
export function findRoute(request: S3Request): Route {
  const { method, query } = request;
  const target = request.key ? '/bucket/key' : request.bucket ? '/bucket' : '/';
  const copies = method === 'PUT' && request.headers['x-amz-copy-source'] !== undefined;
  if (method === 'COPY') throw new S3Error('MethodNotAllowed', undefined, { Method: method });
  const routes = index[target].get(copies ? 'COPY' : method);
  const subresource = query.size > 0 ? subresourceOf(request) : '';
  const qualifier = qualifiers.get(subresource);
  const qualified = qualifier && query.has(qualifier) ? routes?.get(`${subresource}&${qualifier}`) : undefined;
  const route = qualified ?? routes?.get(subresource);
  if (route) return route.versioned && query.has('versionId') ? route.versioned : route;
  if (subresource) throw notImplemented(`${method} ${target}?${subresource}`);
  throw new S3Error('MethodNotAllowed', undefined, { Method: method });
}
