import type { IProviderCapabilities, ISmartFsFileAccess } from '../provider.js';

/** An error with its POSIX code both in `code` and at the start of the message, as Node's have. */
export function refusal(code: string, message: string): Error {
  return Object.assign(new Error(`${code}: ${message}`), { code });
}

const FEATURES: Record<keyof IProviderCapabilities, [feature: string, advice: string]> = {
  supportsWatch: ['file watching', 'Compare treeHash() from time to time'],
  supportsAtomic: ['atomic writes', 'Leave out atomic()'],
  supportsTransactions: ['transactions', 'Change the files one by one'],
  supportsStreaming: ['streams', 'Call read() or write()'],
  supportsSymlinks: ['symbolic links', 'Filter the link out'],
  supportsPermissions: ['permissions', 'Leave out mode()'],
};

/** Throws ENOTSUP, so that a guarantee the caller asked for is never dropped in silence. */
export function requireCapability(
  provider: ISmartFsFileAccess,
  capability: keyof IProviderCapabilities,
  path: string,
): void {
  if (provider.capabilities[capability]) return;
  const [feature, advice] = FEATURES[capability];
  const problem = `Provider '${provider.name}' does not support ${feature}, needed for '${path}'.`;
  throw refusal('ENOTSUP', `${problem} ${advice}, or use a provider with ${capability}.`);
}
