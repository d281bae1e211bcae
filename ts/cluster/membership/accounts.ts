import { randomBytes } from 'node:crypto';
import type { Launcher } from '../ceph/programs.js';
import { ClusterError } from '../cluster-error.js';
import type { Credential } from '../config.js';

/** Of credentials without a `userId`. */
const SHARED_ACCOUNT = 'tstest-kit';

const accountOf = ({ userId }: Credential): string => userId ?? SHARED_ACCOUNT;

export function newCredential(): Credential {
  return {
    accessKeyId: `S3CLI${randomBytes(8).toString('hex').slice(1).toUpperCase()}`,
    secretAccessKey: randomBytes(20).toString('hex'),
  };
}

/** Gives only the fields that are stored. The AWS SDK adds others to an object that it is given. */
export function checkCredentials(credentials: Credential[]): Credential[] {
  return credentials.map(({ accessKeyId, secretAccessKey, userId, displayName, email }, index) => {
    // To the gateway, `$` starts a tenant and `:` a subuser.
    if (![accessKeyId, userId ?? SHARED_ACCOUNT].every((name) => /^[\w.@+-]+$/.test(name))) {
      const problem = `In a cluster, the accessKeyId and userId of auth.credentials[${index}] are limited`;
      throw new ClusterError('InvalidConfig', problem, 'Use letters, digits and . _ @ + -');
    }
    return JSON.parse(JSON.stringify({ accessKeyId, secretAccessKey, userId, displayName, email }));
  });
}

/** Makes the gateways accept the wanted keys, and none that they were given before. An account keeps its buckets. */
export async function applyAccounts(
  launcher: Launcher,
  login: string,
  wanted: Credential[],
  before: Credential[],
): Promise<void> {
  const admin = (args: string[], input?: string): Promise<string> =>
    launcher.run('radosgw-admin', ['--name', login, ...args], input);
  const known: string[] = JSON.parse(await admin(['metadata', 'list', 'user']));
  for (const user of new Set([...before, ...wanted].map(accountOf))) {
    const own = wanted.filter((credential) => accountOf(credential) === user);
    // A user that is made with `user create` would show its secret on the command line.
    const { data } = known.includes(user)
      ? JSON.parse(await admin(['metadata', 'get', `user:${user}`]))
      : { data: { user_id: user, max_buckets: 0, op_mask: 'read, write, delete', type: 'rgw' } };
    const changed = {
      ...data,
      display_name: own.find(({ displayName }) => displayName)?.displayName ?? user,
      email: own.find(({ email }) => email)?.email ?? '',
      keys: own.map(({ accessKeyId, secretAccessKey }) => ({
        user,
        access_key: accessKeyId,
        secret_key: secretAccessKey,
      })),
    };
    await admin(['metadata', 'put', `user:${user}`], JSON.stringify({ key: `user:${user}`, data: changed }));
  }
}
