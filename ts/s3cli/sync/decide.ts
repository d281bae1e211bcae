import type { Entry, FolderPair, FolderStep } from './folder-pair.js';
import { isVersion } from './list-side.js';
import type { LocalFile } from './local-file.js';
import { hashed, sameContent } from './same-content.js';
import type { Agreed } from './sync-state.js';

/** What an entry needs, or undefined if the sides agree. It brings the entry's record up to date on the way. */
export async function decide(pair: FolderPair, entry: Entry): Promise<FolderStep['action'] | undefined> {
  const { direction, state } = pair;
  const { id, local, remote } = entry;
  const base = trustedBase(pair, entry);
  const localIsAsAgreed = local && base && (await isAsAgreed(pair, local, base));
  const remoteIsAsAgreed = remote && isVersion(remote, base?.etag);

  if (!remote) {
    if (direction === 'both') return localIsAsAgreed ? 'delete-local' : 'upload';
    return direction === 'up' ? 'upload' : 'delete-local';
  }
  if (!local) {
    if (direction === 'both') return remoteIsAsAgreed ? 'delete-remote' : 'download';
    return direction === 'up' ? 'delete-remote' : 'download';
  }
  // Encryption makes an object larger than its file, so this one is still in the clear.
  if (direction === 'up' && pair.encrypts && remote.size === local.size) return 'upload';
  if (localIsAsAgreed && remoteIsAsAgreed) return undefined;
  if (!remoteIsAsAgreed && (await sameContent(pair, local, remote, Boolean(localIsAsAgreed)))) {
    const { stamp, settled, hash } = await hashed(pair, local);
    state.files.set(id, { stamp, settled, hash, etag: remote.etag });
    return undefined;
  }
  if (direction !== 'both') return direction === 'up' ? 'upload' : 'download';
  if (remoteIsAsAgreed) return 'upload';
  return localIsAsAgreed ? 'download' : 'conflict';
}

function trustedBase({ state }: FolderPair, { id, local, remote }: Entry): Agreed | undefined {
  const base = state.files.get(id);
  if (!base?.doubt) return base;
  if (base.doubt === 'local' ? local?.stamp === base.stamp : remote && isVersion(remote, base.etag)) {
    base.doubt = undefined;
    return base;
  }
  state.files.delete(id);
  return undefined;
}

async function isAsAgreed(pair: FolderPair, local: LocalFile, base: Agreed): Promise<boolean> {
  if (base.settled && base.stamp === local.stamp) local.hash = base.hash;
  if (!base.stamp.startsWith(`${local.size}:`) || (await hashed(pair, local)).hash !== base.hash) return false;
  base.stamp = local.stamp;
  base.settled = local.settled;
  return true;
}
