import { authenticateForm, authorise } from '../auth/index.js';
import type { BucketContext, Result } from '../context.js';
import { refuseLacking } from '../http/refuse-lacking.js';
import { checkWriteConditions, commitObject, readObjectSettings, storedObjectHeaders } from '../operations/index.js';
import { checkKey, S3Error } from '../protocol/index.js';
import { checkPolicy } from './check-policy.js';
import { formHeaders } from './form-headers.js';
import { parsePolicy } from './parse-policy.js';
import { postResponse } from './post-response.js';
import { readForm } from './read-form.js';
import { receiveFile } from './receive-file.js';

/** Once its policy holds, a form is the PUT that its fields describe. Nothing is stored before that is authorised. */
export async function postObject(context: BucketContext): Promise<Result> {
  const { bucket, keyring, settings } = context;
  const { fields, file, discard } = await readForm(context.request);
  try {
    const key = fields.get('key');
    if (!key) {
      throw new S3Error('InvalidArgument', 'A POST upload needs a field named key, before the file.', {
        ArgumentName: 'key',
      });
    }
    checkKey(key);
    context.identity = authenticateForm(fields, keyring, settings) ?? context.identity;
    const policyField = fields.get('policy');
    const policy = policyField === undefined ? undefined : parsePolicy(policyField);
    if (policy) checkPolicy(policy, fields, bucket.name, settings.clock.now());

    const request = { ...context.request, key, headers: await formHeaders(fields, context.request.headers) };
    const put = { ...context, request };
    refuseLacking(request.headers);
    authorise(put, 's3:PutObject', { bucket, key });
    const objectSettings = readObjectSettings(put);
    const received = await receiveFile(put, file, policy?.size);
    const object = await commitObject(put, key, received, objectSettings, (change, current) =>
      checkWriteConditions(change, current, put),
    );
    return postResponse(request, fields, storedObjectHeaders(put, object));
  } finally {
    discard();
  }
}
