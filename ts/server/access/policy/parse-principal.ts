import type { Account } from '../../store/index.js';
import { accountNumberOf, arnOf } from '../accounts.js';
import { membersOf, textsOf } from './json-shapes.js';
import { malformedPolicy } from './malformed-policy.js';

export interface Principal {
  /** The account is undefined for an unsigned request. */
  includes(account: Account | undefined): boolean;
  /** It stands for people whom it does not name. */
  isPublic: boolean;
}

const EVERYONE: Principal = { includes: () => true, isPublic: true };
const PRINCIPAL_ARN = /^arn:aws[\w-]*:(iam|sts)::[^:]+:(root|[a-z-]+\/.+)$/;

/** Services and identity providers are accepted and match nobody, since none of them can sign a request here. */
export function parsePrincipal(element: unknown, what: string): Principal {
  if (element === '*') return EVERYONE;
  if (typeof element === 'string') malformedPolicy(`Invalid principal in policy: write {"AWS": "${element}"}`);
  const kinds = membersOf(element, what, ['AWS', 'CanonicalUser', 'Service', 'Federated']);
  if (kinds.size === 0) malformedPolicy(`Invalid principal in policy: ${what} names nobody`);
  const names = new Set<string>();
  for (const [kind, values] of kinds) {
    for (const name of textsOf(values, `${what}.${kind}`)) {
      if (kind === 'AWS' && name === '*') names.add(name);
      else if (/[*?]/.test(name)) malformedPolicy(`Invalid principal in policy: ${name} may not have a wildcard`);
      else if (name === '' || (kind === 'AWS' && name.startsWith('arn:') && !PRINCIPAL_ARN.test(name))) {
        malformedPolicy(`Invalid principal in policy: "${name}" is not an account, a user or a role`);
      } else if (kind === 'AWS' || kind === 'CanonicalUser') names.add(name);
    }
  }
  if (names.has('*')) return EVERYONE;
  return {
    isPublic: kinds.has('Federated'),
    includes(account) {
      if (!account) return false;
      const number = accountNumberOf(account);
      return [account.id, number, arnOf({ id: number })].some((name) => names.has(name));
    },
  };
}
