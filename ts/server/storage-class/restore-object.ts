import { receiveXml } from '../body/index.js';
import type { BucketContext, Result } from '../context.js';
import { versionHeaders } from '../operations/index.js';
import { invalidArgument, notImplemented, S3Error, type XmlElement } from '../protocol/index.js';
import { type ObjectRecord, refreshBucket, requireObject, updateObject } from '../store/index.js';
import { midnightAfter } from './midnight-after.js';
import { liveRestore, RESTORE_DELAYS, type Restore } from './storage-classes.js';

/** Fastest first. */
const TIERS = ['Expedited', 'Standard', 'Bulk'];

function readRequest(document: XmlElement): { days: number; tier: string } {
  if (document.child('Type') || document.child('SelectParameters') || document.child('OutputLocation')) {
    throw notImplemented('restoring with a select query');
  }
  const tier = (document.child('GlacierJobParameters') ?? document).textOf('Tier')?.trim() ?? 'Standard';
  if (!TIERS.includes(tier)) throw new S3Error('MalformedXML', `Tier must be one of ${TIERS.join(', ')}.`);
  const days = document.requiredText('Days').trim();
  if (!/^-?\d{1,10}$/.test(days)) throw new S3Error('MalformedXML', 'Days must be a whole number.');
  if (Number(days) < 1) throw invalidArgument('Days', days, 'at least 1');
  return { days: Number(days), tier };
}

function nextRestore(object: ObjectRecord, days: number, tier: string, now: number): Restore {
  const { storageClass = 'STANDARD' } = object.settings;
  const delays = RESTORE_DELAYS[storageClass];
  if (!delays) {
    const message = `An object in ${storageClass} can be read as it is. Only GLACIER and DEEP_ARCHIVE are restored.`;
    throw new S3Error('InvalidObjectState', message, { StorageClass: storageClass });
  }
  if (!(tier in delays)) throw invalidArgument('Tier', tier, `${Object.keys(delays).join(' or ')} for ${storageClass}`);
  const earlier = liveRestore(object, now);
  if (earlier && earlier.readyAt <= now) return { ...earlier, expiresAt: midnightAfter(now, days) };
  // A restore that is under way can only be moved to a faster tier.
  if (earlier && TIERS.indexOf(tier) >= TIERS.indexOf(earlier.tier)) throw new S3Error('RestoreAlreadyInProgress');
  const readyAt = Math.min(now + delays[tier], earlier?.readyAt ?? Number.POSITIVE_INFINITY);
  return { tier, readyAt, expiresAt: midnightAfter(readyAt, days) };
}

/** 202 when a restore begins. 200 when the copy is already there: its days then count from now. */
export async function restoreObject(context: BucketContext): Promise<Result> {
  const { request, store, settings } = context;
  const { days, tier } = readRequest(await receiveXml(context, 'RestoreRequest'));
  return store.transact((change) => {
    const bucket = refreshBucket(change, context.bucket);
    const object = requireObject(change, bucket, request.key, request.query.get('versionId'));
    const now = settings.clock.now();
    const restore = nextRestore(object, days, tier, now);
    updateObject(change, bucket, object, { restore });
    return { status: restore.readyAt <= now ? 200 : 202, headers: versionHeaders(bucket, object) };
  });
}
