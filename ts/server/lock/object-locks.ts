import { authoriseBody } from '../auth/index.js';
import { receiveXml } from '../body/index.js';
import type { BucketContext, Result } from '../context.js';
import { versionHeaders } from '../operations/index.js';
import {
  field,
  invalidArgument,
  notImplemented,
  type RequestHeaders,
  S3Error,
  type XmlElement,
  xmlDocument,
} from '../protocol/index.js';
import {
  type CatalogReader,
  type ObjectRecord,
  type ObjectSettings,
  type Retention,
  refreshBucket,
  requireObject,
  updateObject,
} from '../store/index.js';
import { checkRetentionYields, isMode, LEGAL_HOLD, MODE, parseTime, requireObjectLock, UNTIL } from './lock-rules.js';

function namedObject(reader: CatalogReader, { bucket, request }: BucketContext): ObjectRecord {
  requireObjectLock(bucket);
  return requireObject(reader, bucket, request.key, request.query.get('versionId'));
}

function changeLock(
  context: BucketContext,
  patchFor: (object: ObjectRecord) => Partial<ObjectSettings>,
): Promise<Result> {
  return context.store.transact((change) => {
    const bucket = refreshBucket(change, context.bucket);
    const object = namedObject(change, context);
    updateObject(change, bucket, object, { settings: { ...object.settings, ...patchFor(object) } });
    return { headers: versionHeaders(bucket, object) };
  });
}

export function getObjectRetention(context: BucketContext): Result {
  const { retention } = namedObject(context.store.catalog, context).settings;
  if (!retention) throw new S3Error('NoSuchObjectLockConfiguration', 'The object has no retention.');
  const until = new Date(retention.until).toISOString();
  return { body: xmlDocument('Retention', field('Mode', retention.mode), field('RetainUntilDate', until)) };
}

/** An empty document asks for no retention. */
function readRetention(document: XmlElement, now: number): Retention | undefined {
  if (document.children.length === 0) return undefined;
  const eventHold = document.textOf('EventHold')?.trim() ?? 'OFF';
  if (eventHold !== 'OFF' || document.child('EventHoldDuration')) throw notImplemented('event holds');
  const mode = document.requiredText('Mode').trim();
  const date = document.requiredText('RetainUntilDate').trim();
  const until = parseTime(date);
  if (!isMode(mode)) throw new S3Error('MalformedXML', 'Mode must be GOVERNANCE or COMPLIANCE.');
  if (until === undefined) throw new S3Error('MalformedXML', 'RetainUntilDate must be an ISO 8601 time.');
  if (until <= now) throw invalidArgument('RetainUntilDate', date, 'in the future');
  return { mode, until };
}

function retentionHeaders(retention: Retention | undefined): RequestHeaders {
  return { [MODE]: retention?.mode, [UNTIL]: retention && new Date(retention.until).toISOString() };
}

export async function putObjectRetention(context: BucketContext): Promise<Result> {
  const retention = await authoriseBody(
    context,
    's3:PutObjectRetention',
    async () => readRetention(await receiveXml(context, 'Retention'), context.settings.clock.now()),
    retentionHeaders,
  );
  return changeLock(context, (object) => {
    const before = object.settings.retention;
    const onlyExtends = before && retention?.mode === before.mode && retention.until >= before.until;
    if (!onlyExtends) checkRetentionYields(context, object, retentionHeaders(retention));
    return { retention };
  });
}

export function getObjectLegalHold(context: BucketContext): Result {
  const { legalHold } = namedObject(context.store.catalog, context).settings;
  if (legalHold === undefined) throw new S3Error('NoSuchObjectLockConfiguration', 'The object never had a legal hold.');
  return { body: xmlDocument('LegalHold', field('Status', legalHold ? 'ON' : 'OFF')) };
}

function readLegalHold(document: XmlElement): 'ON' | 'OFF' {
  const status = document.requiredText('Status').trim();
  if (status !== 'ON' && status !== 'OFF') throw new S3Error('MalformedXML', 'Status must be ON or OFF.');
  return status;
}

export async function putObjectLegalHold(context: BucketContext): Promise<Result> {
  const status = await authoriseBody(
    context,
    's3:PutObjectLegalHold',
    async () => readLegalHold(await receiveXml(context, 'LegalHold')),
    (asked) => ({ [LEGAL_HOLD]: asked }),
  );
  return changeLock(context, () => ({ legalHold: status === 'ON' }));
}
