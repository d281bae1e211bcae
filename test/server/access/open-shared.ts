import { Bucket, openServer, stranger } from '../open-server.js';
import { credentials } from '../sign.js';

export const BUCKET = `arn:aws:s3:::${Bucket}`;
export const OBJECTS = `${BUCKET}/*`;
export const DENIED = '403 AccessDenied';

export const policyOf = (...Statement: object[]) => JSON.stringify({ Version: '2012-10-17', Statement });

/** Statements for everyone and, unless `more` says otherwise, on the bucket and all its objects. */
export const allow = (Action: string | string[], more: object = {}) => ({
  Effect: 'Allow',
  Principal: '*',
  Action,
  Resource: [BUCKET, OBJECTS],
  ...more,
});
export const deny = (Action: string | string[], more: object = {}) => allow(Action, { Effect: 'Deny', ...more });

/** A server with the bucket's owner (`s3`), a second account (`guest`) and a third that stands for a role. */
export async function openShared() {
  const role = { accessKeyId: 'role', secretAccessKey: 'a third secret' };
  const opened = await openServer({
    auth: {
      credentials: [
        { ...credentials, userId: 'owner' },
        { ...stranger, userId: 'guest', displayName: 'A <Guest>', email: 'guest@example.com' },
        { ...role, userId: 'arn:aws:iam::123456789012:role/app' },
      ],
    },
  });
  return {
    ...opened,
    guest: opened.connect({ credentials: { ...stranger } }),
    role: opened.connect({ credentials: role }),
    setPolicy: (...statements: object[]) => opened.s3.putBucketPolicy({ Bucket, Policy: policyOf(...statements) }),
    /** The status of a request without a signature. */
    async unsigned(path: string, init?: RequestInit) {
      const response = await fetch(`${opened.url}/${Bucket}${path}`, init);
      await response.arrayBuffer();
      return response.status;
    },
  };
}
