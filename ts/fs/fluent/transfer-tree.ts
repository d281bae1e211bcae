import { resolve } from 'node:path';
import type { ISmartFsFileAccess } from '../provider.js';
import { copyPlanned } from './copy-planned.js';
import { planTransfer } from './plan-transfer.js';
import { ProviderPaths, pathWithin } from './provider-paths.js';
import { refusal } from './refusal.js';
import { removeMoved } from './remove-moved.js';
import type { ITransfer, ITransferOptions } from './transfer.js';

/** Copies or moves a directory. Conflicts are found before any change, and a source goes only once all is copied. */
export async function transferTree(
  provider: ISmartFsFileAccess,
  action: ITransfer['action'],
  sourcePath: string,
  targetPath: string,
  options: ITransferOptions,
): Promise<void> {
  if (!targetPath) throw refusal('EINVAL', `cannot ${action} '${sourcePath}': the target path is empty`);
  const paths = new ProviderPaths(provider);
  const source = paths.trimmed(sourcePath);
  const target = paths.trimmed(provider.normalizePath(targetPath));
  if (!(await provider.directoryStat(source)).isDirectory) {
    throw refusal('ENOTDIR', `cannot ${action} '${source}', which is not a directory. Use file() for it.`);
  }
  const [realSource, realTarget] = [await paths.real(source), await paths.real(target)];
  const transfer: ITransfer = { ...options, provider, paths, action, source, target, realSource, realTarget };

  const exists = await provider.directoryExists(target);
  if (exists && options.onConflict === 'error') throw refusal('EEXIST', `directory already exists: ${target}`);
  if (realSource === realTarget) return changeCase(transfer);
  if (!exists && (await provider.fileExists(target))) {
    throw refusal('EEXIST', `cannot ${action} '${source}' to '${target}', which is a file`);
  }
  const replaces = exists && options.onConflict === 'replace';
  refuseOverlap(transfer, replaces);

  const movesAll = action === 'move' && !options.filter;
  const sourceIsLink = action === 'move' && (await provider.lowLevel?.lookUp(source))?.kind === 'other';
  const merges = exists && !replaces;
  if (movesAll && !merges && !sourceIsLink && (await rename(transfer, replaces))) return;

  const plan = await planTransfer(transfer, merges);
  if (!exists) await createParent(transfer);
  if (replaces && provider.lowLevel && provider.movesDirectories) {
    const staged = paths.temporaryBeside(target);
    try {
      await copyPlanned(transfer, plan, staged);
      await replaceTarget(transfer, staged);
    } catch (error) {
      await provider.deleteDirectory(staged, { recursive: true }).catch(() => {});
      throw error;
    }
  } else {
    if (replaces) await provider.deleteDirectory(target, { recursive: true });
    await copyPlanned(transfer, plan, target);
  }

  // Others may reach the directory behind a link by its own name, so only the link goes.
  if (movesAll && sourceIsLink) await provider.deleteFile(source);
  else if (action === 'move') await removeMoved(transfer, plan);
}

function refuseOverlap({ action, filter, source, target, realSource, realTarget }: ITransfer, replaces: boolean): void {
  // As spelled too: a path may lead through a link that lies in the other directory.
  const holdsTarget = pathWithin(realSource, realTarget) || pathWithin(resolve(source), resolve(target));
  const holdsSource = pathWithin(realTarget, realSource) || pathWithin(resolve(target), resolve(source));
  if (replaces && (holdsTarget || holdsSource)) {
    const relation = holdsSource ? 'holds' : 'is part of';
    throw refusal(
      'EINVAL',
      `cannot replace '${target}', which ${relation} the source '${source}'. Choose another target.`,
    );
  }
  if (holdsTarget && action === 'move' && !filter) {
    throw refusal('EINVAL', `cannot move '${source}' into itself, to '${target}'. Choose another target.`);
  }
}

/** Source and target are one directory. On a disk that ignores letter case, a move can still change its spelling. */
async function changeCase({ provider, action, source, target }: ITransfer): Promise<void> {
  const differsInCase = source !== target && source.toLowerCase() === target.toLowerCase();
  if (action === 'move' && differsInCase && provider.movesDirectories) await provider.moveFile(source, target);
}

/** False, with the source as it was, where it cannot go in one step: across devices, or as a mount point. */
async function rename(transfer: ITransfer, replaces: boolean): Promise<boolean> {
  const { provider, paths, source, target } = transfer;
  if (!provider.movesDirectories) return false;
  if (!replaces) await createParent(transfer);
  const destination = replaces ? paths.temporaryBeside(target) : target;
  try {
    await provider.moveFile(source, destination, { overwrite: false });
  } catch (error) {
    if ((await provider.directoryExists(destination)) || !(await provider.directoryExists(source))) throw error;
    return false;
  }
  try {
    if (replaces) await replaceTarget(transfer, destination);
  } catch (error) {
    await provider.moveFile(destination, source, { overwrite: false });
    throw error;
  }
  return true;
}

async function replaceTarget({ provider, target }: ITransfer, staged: string): Promise<void> {
  await provider.deleteDirectory(target, { recursive: true });
  await provider.moveFile(staged, target, { overwrite: false });
}

/** Apart from the target, so that the directories above it do not get the source's mode. */
async function createParent({ provider, paths, target }: ITransfer): Promise<void> {
  const parent = paths.parent(target);
  if (parent && !(await provider.directoryExists(parent))) await provider.createDirectory(parent, { recursive: true });
}
