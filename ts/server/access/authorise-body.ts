import type { BucketContext } from '../context.js';
import type { RequestHeaders } from '../protocol/index.js';
import { authorise } from './authorise.js';

/** These operations take such things from the body alone, so a header of the same name must not sway a condition. */
const NOTHING: RequestHeaders = {
  'x-amz-tagging': undefined,
  'x-amz-object-lock-mode': undefined,
  'x-amz-object-lock-retain-until-date': undefined,
  'x-amz-object-lock-legal-hold': undefined,
};

/**
 * Reads a body on which a policy may have conditions, and authorises the action with the headers that would ask the same
 * of PutObject. A body that cannot be read is judged as asking for nothing, so only an admitted caller hears what is wrong.
 */
export async function authoriseBody<Body>(
  context: BucketContext,
  action: string,
  read: () => Promise<Body>,
  asHeaders: (body: Body) => RequestHeaders,
): Promise<Body> {
  const { bucket, request } = context;
  const resource = { bucket, key: request.key, versionId: request.query.get('versionId') };
  const body = await read().catch((error: unknown) => {
    authorise(context, action, { ...resource, requested: NOTHING });
    throw error;
  });
  authorise(context, action, { ...resource, requested: { ...NOTHING, ...asHeaders(body) } });
  return body;
}
