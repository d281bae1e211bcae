import type { Capabilities, Provider } from './provider.js';
import { StorageError } from './storage-error.js';

const NONE: Capabilities = {
  ranges: false,
  conditionalReads: false,
  conditionalWrites: false,
  conditionalDeletes: false,
  metadata: false,
  contentHeaders: false,
  delimiter: false,
  copy: false,
  deleteMany: false,
  presign: false,
  buckets: false,
  resume: false,
  publicRead: false,
  publicUrl: false,
  expiry: false,
  storageClass: false,
};

export const CAPABILITY_NAMES = Object.keys(NONE) as (keyof Capabilities)[];

const REQUIRED_METHODS = ['put', 'get', 'head', 'delete', 'list', 'close'] as const;
const OPTIONAL_MEMBERS = ['copy', 'deleteMany', 'presign', 'buckets', 'publicUrl'] as const;

/** The full record for a provider. One that lacks a required method, or something that it declares, is refused. */
export function readCapabilities(provider: Provider): Readonly<Capabilities> {
  const capabilities = { ...NONE };
  for (const name of CAPABILITY_NAMES) capabilities[name] = provider?.capabilities?.[name] === true;
  const missing = [
    ...REQUIRED_METHODS.filter((name) => typeof provider?.[name] !== 'function'),
    ...OPTIONAL_MEMBERS.filter((name) => capabilities[name] && !provider[name]),
    ...(capabilities.resume && !provider.abandonPut ? ['abandonPut'] : []),
  ];
  if (missing.length > 0) {
    const advice = `A provider needs ${REQUIRED_METHODS.join(', ')}, and whatever its capabilities declare.`;
    throw new StorageError('InvalidConfig', `The provider lacks ${missing.join(', ')}. ${advice}`);
  }
  return Object.freeze(capabilities);
}
