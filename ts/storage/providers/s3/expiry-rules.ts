import { StorageError } from '../../storage-error.js';

const TAG = 'tstest-kit-expire-days';
const RULE_ID = /^tstest-kit-v1-expire-(\d+)d$/;
const CLOSING = '</LifecycleConfiguration>';

export const NO_RULES = `<LifecycleConfiguration xmlns="http://s3.amazonaws.com/doc/2006-03-01/">${CLOSING}`;

export function ruleId(days: number): string {
  return `tstest-kit-v1-expire-${days}d`;
}

/** The `x-amz-tagging` that puts an object under the rule for these days. */
export function expiryTagging(days: number): string {
  return `${TAG}=${days}`;
}

/** Reads `x-amz-expiration`. */
export function readExpiration(header: string | undefined): { expiresAt?: Date; expiresInDays?: number } {
  if (!header) return {};
  const expiresAt = new Date(/expiry-date="([^"]*)"/.exec(header)?.[1] ?? '');
  if (Number.isNaN(expiresAt.getTime())) return {};
  const days = RULE_ID.exec(/rule-id="([^"]*)"/.exec(header)?.[1] ?? '')?.[1];
  return days ? { expiresAt, expiresInDays: Number(days) } : { expiresAt };
}

/** A `widened` rule is in force without its tag, and so deletes objects that were never meant to expire. */
export function expiryRuleState(document: string, days: number): 'missing' | 'sound' | 'changed' | 'widened' {
  const rule = findRule(document, days)?.replace(/>\s+</g, '><');
  if (rule === undefined) return 'missing';
  if (rule.includes('<Status>Enabled<') && !rule.includes(`<Key>${TAG}<`)) return 'widened';
  const needed = ['<Status>Enabled<', `<Key>${TAG}<`, `<Value>${days}<`, `<Days>${days}<`];
  const isNarrowed = /<Prefix>[^<]|<ObjectSize\w+>[1-9]/.test(rule) || rule.split('<Tag>').length > 2;
  return !isNarrowed && needed.every((piece) => rule.includes(piece)) ? 'sound' : 'changed';
}

export function withoutExpiryRule(document: string, days: number): string {
  return document.replace(findRule(document, days) ?? '', '');
}

function findRule(document: string, days: number): string | undefined {
  return document.match(/<Rule[\s>].*?<\/Rule>/gs)?.find((rule) => rule.includes(`<ID>${ruleId(days)}</ID>`));
}

/**
 * Adds to the text, so that the other rules stay as they are, with whatever the SDK does not know of.
 * In a bucket with versions, expiry only hides an object; the rule's second action then removes its bytes.
 */
export function withExpiryRule(document: string, days: number): string {
  const opened = document.replace(/(<LifecycleConfiguration[^>]*)\/>/, `$1>${CLOSING}`);
  const end = opened.lastIndexOf(CLOSING);
  if (end < 0) {
    const message = 'The service did not answer with lifecycle rules, so objects cannot be made to expire there.';
    throw new StorageError('Unsupported', message);
  }
  const rule = [
    `<ID>${ruleId(days)}</ID>`,
    `<Filter><Tag><Key>${TAG}</Key><Value>${days}</Value></Tag></Filter>`,
    '<Status>Enabled</Status>',
    `<Expiration><Days>${days}</Days></Expiration>`,
    `<NoncurrentVersionExpiration><NoncurrentDays>${days}</NoncurrentDays></NoncurrentVersionExpiration>`,
  ];
  return `${opened.slice(0, end)}<Rule>${rule.join('')}</Rule>${opened.slice(end)}`;
}
