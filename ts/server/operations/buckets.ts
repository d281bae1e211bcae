import { receiveBytes } from '../body/index.js';
import type { BucketContext, Context, Result } from '../context.js';
import { hooks } from '../features/index.js';
import {
  element,
  field,
  notImplemented,
  originOf,
  parseXml,
  S3Error,
  type XmlElement,
  xmlDocument,
} from '../protocol/index.js';
import {
  type Account,
  addBucket,
  allBuckets,
  type BucketRecord,
  type Change,
  findBucket,
  refreshBucket,
  removeBucket,
  updateBucket,
} from '../store/index.js';
import { integerParameter } from './parameters.js';
import { accountElement, timeField } from './response-fields.js';

/** The region that S3 writes as no location at all, and where creating one's own bucket again succeeds. */
const FIRST_REGION = 'us-east-1';
const PAGING_PARAMETERS = ['prefix', 'bucket-region', 'continuation-token', 'max-buckets'];
const MAX_BUCKETS = 10_000;

function accountOf({ identity }: Context): Account {
  if (!identity.account) throw new S3Error('AccessDenied');
  return identity.account;
}

function requestedRegion(context: Context, configuration?: XmlElement): string {
  const { region, regionIsEnforced } = context.settings;
  if (!configuration) return region;
  const other = configuration.children.find(({ name }) => name !== 'LocationConstraint' && name !== 'Tags');
  if (other) throw notImplemented(`${other.name} in a CreateBucketConfiguration`);
  const constraint = configuration.textOf('LocationConstraint')?.trim();
  const wanted = constraint === 'EU' ? 'eu-west-1' : constraint || region;
  if (!/^[\w-]{1,64}$/.test(wanted)) throw new S3Error('InvalidLocationConstraint');
  if (regionIsEnforced && wanted !== region) {
    throw new S3Error('IllegalLocationConstraintException', `This server is in ${region}, not in ${wanted}.`);
  }
  return wanted;
}

/** In the first region this succeeds and resets the ACL, unless it asks for what cannot be given that way. */
function createAgain(change: Change, existing: BucketRecord, draft: Omit<BucketRecord, 'id'>): void {
  const lacksLock = draft.objectLock && !existing.objectLock;
  const guardsAcl = draft.acl && (existing.publicAccessBlock || existing.ownership === 'BucketOwnerEnforced');
  if (draft.region !== FIRST_REGION || existing.region !== FIRST_REGION || lacksLock || guardsAcl) {
    throw new S3Error('BucketAlreadyOwnedByYou', undefined, { BucketName: existing.name });
  }
  updateBucket(change, existing, { acl: draft.acl, everShared: existing.everShared ?? draft.everShared });
}

export async function createBucket(context: Context): Promise<Result> {
  const name = context.request.bucket;
  const owner = accountOf(context);
  const body = await receiveBytes(context);
  const configuration = body.length > 0 ? await parseXml(body, 'CreateBucketConfiguration') : undefined;
  const region = requestedRegion(context, configuration);
  const draft: Omit<BucketRecord, 'id'> = { name, owner, region, createdAt: context.settings.clock.now() };
  for (const hook of hooks().bucketSettings) hook(context, draft, configuration);
  await context.store.transact((change) => {
    const existing = findBucket(change, name);
    if (!existing) return addBucket(change, draft);
    if (existing.owner.id !== owner.id) throw new S3Error('BucketAlreadyExists', undefined, { BucketName: name });
    createAgain(change, existing, draft);
  });
  const url = originOf(context.request) + context.request.path.replace(/\/?$/, '/');
  return { headers: { location: region === FIRST_REGION ? `/${name}` : url } };
}

export function headBucket({ bucket }: BucketContext): Result {
  return { headers: { 'x-amz-bucket-region': bucket.region, 'x-amz-access-point-alias': 'false' } };
}

export function getBucketLocation({ bucket }: BucketContext): Result {
  return { body: xmlDocument('LocationConstraint', bucket.region === FIRST_REGION ? '' : bucket.region) };
}

export async function deleteBucket({ store, bucket }: BucketContext): Promise<Result> {
  await store.transact((change) => removeBucket(change, refreshBucket(change, bucket)));
  return { status: 204 };
}

export function listBuckets(context: Context): Result {
  const { query } = context.request;
  const owner = accountOf(context);
  const prefix = query.get('prefix');
  const region = query.get('bucket-region');
  const after = query.get('continuation-token') ?? '';
  // Without any of these S3 gives its older answer: every bucket at once, and no regions.
  const isPaged = PAGING_PARAMETERS.some((name) => query.has(name));
  const limit = isPaged ? (integerParameter(query, 'max-buckets', 1, MAX_BUCKETS) ?? MAX_BUCKETS) : undefined;
  const matching = [...allBuckets(context.store.catalog)]
    .filter((bucket) => bucket.owner.id === owner.id && (!region || bucket.region === region))
    .filter(({ name }) => name > after && name.startsWith(prefix ?? ''));
  const page = matching.slice(0, limit);
  const entries = page.map(({ name, createdAt, region }) =>
    element(
      'Bucket',
      field('Name', name),
      timeField('CreationDate', createdAt),
      field('BucketRegion', isPaged ? region : undefined),
    ),
  );
  return {
    body: xmlDocument(
      'ListAllMyBucketsResult',
      accountElement('Owner', owner),
      element('Buckets', entries.join('')),
      field('ContinuationToken', page.length < matching.length ? page.at(-1)?.name : undefined),
      field('Prefix', prefix),
    ),
  };
}
