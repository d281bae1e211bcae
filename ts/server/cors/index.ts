import type { Settings } from '../config.js';
import type { ResponseHeaders, Result } from '../context.js';
import { notImplemented, type S3Request } from '../protocol/index.js';
import type { Store } from '../store/index.js';

/** Answers an OPTIONS request, which is never signed. */
export function preflight(_request: S3Request, _store: Store, _settings: Settings): Result {
  throw notImplemented('CORS');
}

/** What to add to the answer, an error too, to any other request that has an Origin. It must not throw. */
export function corsHeaders(_request: S3Request, _store: Store, _settings: Settings): ResponseHeaders | undefined {
  return undefined;
}
