import type { ResponseHeaders, Result } from '../context.js';
import { element, encodeUriComponent, field, originOf, type S3Request } from '../protocol/index.js';

function objectUrl(request: S3Request): string {
  return originOf(request) + request.path.replace(/\/?$/, '/') + encodeUriComponent(request.key);
}

/** S3 acts as if a redirect that it cannot read were not there. */
function redirectUrl(target: string, parameters: Record<string, string>): string | undefined {
  if (!/^https?:\/\//i.test(target) || !URL.canParse(target)) return undefined;
  const url = new URL(target);
  const pairs = Object.entries(parameters).map(([name, value]) => `${name}=${encodeUriComponent(value)}`);
  url.search = [url.search.slice(1), ...pairs].filter(Boolean).join('&');
  return url.href;
}

/** The answer that a form asks for. `headers` are those that a PUT of the object would have got. */
export function postResponse(
  request: S3Request,
  fields: ReadonlyMap<string, string>,
  headers: ResponseHeaders,
): Result {
  const { bucket, key } = request;
  const { etag } = headers;
  const target = fields.get('success_action_redirect') ?? fields.get('redirect') ?? '';
  const redirect = redirectUrl(target, { bucket, key, etag });
  headers.location = redirect ?? objectUrl(request);
  if (redirect) return { status: 303, headers };
  const status = fields.get('success_action_status');
  if (status !== '201') return { status: status === '200' ? 200 : 204, headers };
  const parts = [field('Location', headers.location), field('Bucket', bucket), field('Key', key), field('ETag', etag)];
  // Unlike S3's other documents, this one has no namespace.
  return { status: 201, headers, body: `<?xml version="1.0" encoding="UTF-8"?>\n${element('PostResponse', ...parts)}` };
}
