import { receiveXml } from '../body/index.js';
import type { BucketContext, Result } from '../context.js';
import { element, field, notImplemented, S3Error, type XmlElement, xmlDocument } from '../protocol/index.js';
import { type DefaultRetention, updateBucket } from '../store/index.js';
import { isMode } from './lock-rules.js';

const LONGEST = { Days: 36_500, Years: 100 };

export function getObjectLockConfiguration({ bucket }: BucketContext): Result {
  if (!bucket.objectLock)
    throw new S3Error('ObjectLockConfigurationNotFoundError', undefined, { BucketName: bucket.name });
  const rule = bucket.objectLock.defaultRetention;
  return {
    body: xmlDocument(
      'ObjectLockConfiguration',
      field('ObjectLockEnabled', 'Enabled'),
      rule ? element('Rule', element('DefaultRetention', field('Mode', rule.mode), field(rule.unit, rule.count))) : '',
    ),
  };
}

function readRule(rule: XmlElement): DefaultRetention {
  const retention = rule.child('DefaultRetention');
  if (retention?.child('DefaultEventHold')) throw notImplemented('event holds');
  const mode = retention?.textOf('Mode')?.trim();
  if (!retention || !isMode(mode)) {
    throw new S3Error('MalformedXML', 'A Rule needs a DefaultRetention whose Mode is GOVERNANCE or COMPLIANCE.');
  }
  const units = (['Days', 'Years'] as const).filter((unit) => retention.child(unit));
  if (units.length !== 1) throw new S3Error('MalformedXML', 'DefaultRetention needs Days or Years, and not both.');
  const [unit] = units;
  const text = retention.requiredText(unit).trim();
  if (!/^-?\d+$/.test(text)) throw new S3Error('MalformedXML', `${unit} must be a whole number.`);
  const count = Number(text);
  if (count < 1 || count > LONGEST[unit]) throw new S3Error('InvalidRetentionPeriod');
  return { mode, unit, count };
}

export async function putObjectLockConfiguration(context: BucketContext): Promise<Result> {
  const document = await receiveXml(context, 'ObjectLockConfiguration');
  if (document.textOf('ObjectLockEnabled')?.trim() !== 'Enabled') {
    throw new S3Error('MalformedXML', 'ObjectLockEnabled must be Enabled: object lock cannot be turned off.');
  }
  const rule = document.child('Rule');
  const objectLock = rule ? { defaultRetention: readRule(rule) } : {};
  await context.store.transact((change) => {
    if (updateBucket(change, context.bucket, { objectLock }).versioning !== 'Enabled') {
      throw new S3Error('InvalidBucketState', 'Object lock needs versioning. Enable that for the bucket first.');
    }
  });
  return {};
}
