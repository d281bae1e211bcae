import type { Account } from '../store/index.js';

/** The owner that S3 records for what an unsigned request writes. */
export const ANONYMOUS: Account = { id: '65a011a29cdf8ec533ec3d1ccaae921c', displayName: 'anonymous' };

/** An account's id may be a whole ARN, so that it can stand for a role or a user that a real policy names. */
export function arnOf({ id }: Pick<Account, 'id'>): string {
  return id.startsWith('arn:') ? id : `arn:aws:iam::${id}:root`;
}

/** What stands in the account field of its ARN. */
export function accountNumberOf({ id }: Account): string {
  return (id.startsWith('arn:') && id.split(':')[4]) || id;
}
