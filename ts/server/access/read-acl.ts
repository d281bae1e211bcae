import type { Context } from '../context.js';
import { invalidArgument, parseXml, type RequestHeaders, S3Error, type XmlElement } from '../protocol/index.js';
import type { Account } from '../store/index.js';
import { ANONYMOUS } from './accounts.js';
import { GROUP_URIS } from './grants.js';
import type { Grant, Group, Permission } from './records.js';

const MAX_GRANTS = 100;

const GRANT_HEADERS: [string, Permission][] = [
  ['x-amz-grant-read', 'READ'],
  ['x-amz-grant-write', 'WRITE'],
  ['x-amz-grant-read-acp', 'READ_ACP'],
  ['x-amz-grant-write-acp', 'WRITE_ACP'],
  ['x-amz-grant-full-control', 'FULL_CONTROL'],
];

/** What each canned ACL gives besides the owner's full control. */
const CANNED = new Map<string, [to?: Group | 'BucketOwner', ...Permission[]]>([
  ['private', []],
  ['public-read', ['AllUsers', 'READ']],
  ['public-read-write', ['AllUsers', 'READ', 'WRITE']],
  ['authenticated-read', ['AuthenticatedUsers', 'READ']],
  // Its other grantee is EC2, which makes no requests here.
  ['aws-exec-read', []],
  ['bucket-owner-read', ['BucketOwner', 'READ']],
  ['bucket-owner-full-control', ['BucketOwner', 'FULL_CONTROL']],
  ['log-delivery-write', ['LogDelivery', 'WRITE', 'READ_ACP']],
]);

/** Whose ACL is being read: the owner of the bucket or object, and the owner of the bucket. */
export interface Owners {
  owner: Account;
  bucketOwner: Account;
}

type Finder = (value: string, context: Context, owners: Owners) => Account | Group;

const byId: Finder = (id, { keyring }, { owner, bucketOwner }) => {
  // An owner stays valid after its credentials have left the configuration.
  const account = keyring.findAccount(id) ?? [owner, bucketOwner, ANONYMOUS].find((known) => known.id === id);
  if (!account) throw invalidArgument('CanonicalUser/ID', id, 'the id of an account on this server');
  return account;
};

const byEmail: Finder = (email, { keyring }) => {
  const [account, another] = keyring.accountsWithEmail(email);
  if (!account) throw new S3Error('UnresolvableGrantByEmailAddress', undefined, { EmailAddress: email });
  if (another) throw new S3Error('AmbiguousGrantByEmailAddress', undefined, { EmailAddress: email });
  return account;
};

const byUri: Finder = (uri) => {
  const group = (Object.keys(GROUP_URIS) as Group[]).find((name) => GROUP_URIS[name] === uri);
  if (!group) throw invalidArgument('Group/URI', uri, `one of ${Object.values(GROUP_URIS).join(', ')}`);
  return group;
};

/** By the name of the element. In a header the same names stand before `=`, in any letter case. */
const FINDERS: [string, Finder][] = [
  ['ID', byId],
  ['EmailAddress', byEmail],
  ['URI', byUri],
];

function malformedAcl(problem: string): never {
  throw new S3Error('MalformedACLError', `The ACL cannot be used: ${problem}.`);
}

/** Groups are listed first. */
function finished(grants: Grant[]): Grant[] {
  if (grants.length > MAX_GRANTS) malformedAcl(`it has more than ${MAX_GRANTS} grants`);
  return grants.sort((a, b) => Number(typeof b.grantee === 'string') - Number(typeof a.grantee === 'string'));
}

function cannedGrants(name: string, { owner, bucketOwner }: Owners): Grant[] {
  const canned = CANNED.get(name);
  if (!canned) throw invalidArgument('x-amz-acl', name, `one of ${[...CANNED.keys()].join(', ')}`);
  const [to, ...permissions] = canned;
  const grants: Grant[] = [{ grantee: owner, permission: 'FULL_CONTROL' }];
  if (!to || (to === 'BucketOwner' && bucketOwner.id === owner.id)) return grants;
  const grantee = to === 'BucketOwner' ? bucketOwner : to;
  return finished([...grants, ...permissions.map((permission) => ({ grantee, permission }))]);
}

const hasGrantHeaders = (headers: RequestHeaders): boolean => GRANT_HEADERS.some(([name]) => headers[name]);

export function hasAclHeaders(headers: RequestHeaders): boolean {
  return Boolean(headers['x-amz-acl']) || hasGrantHeaders(headers);
}

/** The ACL in `x-amz-acl` or `x-amz-grant-*`, for a request that has one of them. */
export function aclInHeaders(context: Context, owners: Owners): Grant[] {
  const { headers } = context.request;
  const canned = headers['x-amz-acl'];
  if (canned && hasGrantHeaders(headers)) {
    throw new S3Error('InvalidRequest', 'Give a canned ACL or x-amz-grant-* headers, not both.');
  }
  if (canned) return cannedGrants(canned, owners);
  const grants = GRANT_HEADERS.flatMap(([name, permission]) =>
    (headers[name] ? Buffer.from(headers[name], 'latin1').toString().split(',') : []).map((entry) => {
      const [kind, ...rest] = entry.split('=');
      const find = FINDERS.find(([known]) => known.toLowerCase() === kind.trim().toLowerCase())?.[1];
      if (!find) throw invalidArgument(name, entry, 'a list of id=, emailAddress= or uri= entries');
      const value = rest.join('=').trim();
      return { grantee: find(value.replace(/^"(.*)"$/, '$1'), context, owners), permission };
    }),
  );
  return finished(grants);
}

function readGrant(grant: XmlElement, context: Context, owners: Owners): Grant {
  const given = grant.textOf('Permission')?.trim();
  const permission = GRANT_HEADERS.find(([, known]) => known === given)?.[1];
  if (!permission) malformedAcl(`a Permission must be one of ${GRANT_HEADERS.map(([, known]) => known).join(', ')}`);
  for (const [name, find] of FINDERS) {
    const value = grant.child('Grantee')?.textOf(name)?.trim();
    if (value) return { grantee: find(value, context, owners), permission };
  }
  return malformedAcl('a Grantee must have an ID, an EmailAddress or a URI');
}

/** The ACL in an AccessControlPolicy document, which cannot change the owner. */
export async function aclInDocument(body: Uint8Array, context: Context, owners: Owners): Promise<Grant[]> {
  const document = await parseXml(body, 'AccessControlPolicy').catch((error: unknown) => {
    throw error instanceof S3Error ? new S3Error('MalformedACLError', error.message) : error;
  });
  const list = document.child('AccessControlList') ?? malformedAcl('it has no AccessControlList');
  const ownerId = document.child('Owner')?.textOf('ID')?.trim();
  if (ownerId && ownerId !== owners.owner.id) {
    throw new S3Error('AccessDenied', `Access Denied: an ACL cannot make ${ownerId} the owner.`);
  }
  return finished(list.all('Grant').map((grant) => readGrant(grant, context, owners)));
}
