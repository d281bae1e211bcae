import { type Stats, statSync } from 'node:fs';
import { CliError } from '../cli-error.js';
import type { Context } from '../context.js';
import { isPartial, isPlainName } from '../transfer/index.js';
import { carryOut } from './carry-out.js';
import type { Exclusion } from './exclusion.js';
import { keyedFingerprints } from './fingerprints.js';
import type { Direction, Entry, FolderPair } from './folder-pair.js';
import { folderPlan } from './folder-plan.js';
import { isFolderMarker, listSide } from './list-side.js';
import { folderAddress, type Side } from './open-side.js';
import { pairEntries, pathAndParents } from './pair-entries.js';
import { emptyScan, scanFolder } from './scan-folder.js';
import { cannotHold, emptySide } from './sync-errors.js';
import type { SyncOptions } from './sync-options.js';
import { withState } from './with-state.js';

/** The ID lookup or the user's own settings, and the bookkeeping of a local store. */
const OURS = /^\.s3cli(\/|$)|(^|\/)\.tstest-kit(\/|$)/i;

export interface FolderSync extends SyncOptions {
  root: string;
  direction: Direction;
  excluded: Exclusion;
}

export async function syncFolder(context: Context, side: Side, options: FolderSync): Promise<void> {
  const { root, direction } = options;
  const address = folderAddress(root);
  const stats = statFolder(root, direction);
  const excluded = await withOwnFolders(context, side, options);
  await withState(context, { pair: [address, side.address], lockName: address }, options, async (state, save) => {
    const scan = stats ? await scanFolder(root, excluded, context.io.signal) : emptyScan();
    const objects = await listSide(side, (path) => excluded(path) || isPartial(path));
    for (const [path, object] of objects) if (isFolderMarker(object)) objects.delete(path);
    const encrypts = (await side.context.settings()).encrypt;
    const keyedFingerprint = keyedFingerprints(side);
    const pair = { ...side, direction, root, scan, state, encrypts, keyedFingerprint, unflushed: new Set<string>() };

    if (!options.allowEmpty) refuseEmptySide(pair, objects.size, options);
    checkDisks(context, pair, stats, options);
    if (direction === 'both' && !side.store.capabilities.conditionalWrites) {
      context.output.warn('This store has no conditional writes: of two uploads at the same moment, one can be lost.');
    }
    const entries = pairEntries(scan.files, objects, side.prefix);
    const usable = usableEntries(context, pair, entries, excluded);
    await carryOut(context, await folderPlan(context, pair, usable, options, save), options);
  });
}

function statFolder(root: string, direction: Direction): Stats | undefined {
  const stats = statSync(root, { throwIfNoEntry: false });
  const details = { Path: root };
  if (!stats && direction === 'up') {
    throw new CliError('FileNotFound', 'Folder not found', { details, help: 'Check the path' });
  }
  if (stats && !stats.isDirectory()) {
    throw new CliError('NotAFolder', 'This is not a folder', { details, help: 'For one file, use push or pull' });
  }
  return stats;
}

/** A folder may hold the state, or the local store itself, which would grow with each run. */
async function withOwnFolders(context: Context, side: Side, { root, excluded }: FolderSync): Promise<Exclusion> {
  const address = folderAddress(root);
  const inside = [folderAddress((await context.settings()).stateFolder), side.address]
    .filter((each) => each.startsWith(address))
    .map((each) => each.slice(address.length));
  return (path) => OURS.test(path) || inside.some((own) => path.startsWith(own)) || excluded(path);
}

/** An unmounted disk or a mistyped name looks exactly like a side on which everything was deleted. */
function refuseEmptySide(pair: FolderPair, objects: number, options: FolderSync): void {
  const { direction, scan, state } = pair;
  const atStake = direction === 'both' ? state.files.size > 0 : options.delete;
  if (atStake && direction !== 'down' && scan.files.size === 0 && objects > 0) throw emptySide(pair.root);
  if (atStake && direction !== 'up' && objects === 0 && scan.files.size > 0) throw emptySide(pair.address);
}

/** The state describes the disks that were there when it was written, and says nothing about others in their place. */
function checkDisks(context: Context, pair: FolderPair, stats: Stats | undefined, options: FolderSync): void {
  const { state, scan, root } = pair;
  const { inode, born = stats?.birthtimeMs } = state.folder ?? {};
  if (state.folder && (inode !== stats?.ino || born !== stats?.birthtimeMs)) {
    if (options.twoWay) context.output.warn(`${root} is not the folder that was last synced, so nothing is deleted.`);
    state.files.clear();
    state.folder = undefined;
    state.mounts = [];
  }
  const isAway = (mount: string): boolean =>
    !scan.mounts.includes(mount) &&
    !options.excluded(`${mount}/`) &&
    ![...scan.files.keys()].some((path) => path.startsWith(`${mount}/`));
  const away = options.allowEmpty ? [] : state.mounts.filter(isAway);
  for (const mount of away) scan.unknown.set(mount, emptySide(`${root}/${mount}`));
  state.mounts = [...scan.mounts, ...away];
}

/** Reports what cannot be synced, and forgets what is gone from both sides. */
function usableEntries(context: Context, pair: FolderPair, entries: Map<string, Entry>, excluded: Exclusion): Entry[] {
  const { scan, state, direction } = pair;
  const obstacles = new Map<string, string | undefined>();
  for (const [path, kind] of scan.skipped) {
    context.output.warn(`Skipped ${path}, which is ${kind}.`);
    obstacles.set(path.normalize(), `${path} is ${kind}`);
  }
  for (const [path, error] of scan.unknown) {
    if (error) context.report(error);
    obstacles.set(path.normalize(), undefined);
  }
  const obstacleOf = (path: string): string | undefined =>
    obstacles.size === 0 ? undefined : pathAndParents(path.normalize()).find((each) => obstacles.has(each));
  for (const id of state.files.keys()) {
    if (!entries.has(id) && !excluded(id) && obstacleOf(id) === undefined) state.files.delete(id);
  }
  return [...entries.values()].filter(({ path, key, local }) => {
    if (local) return true;
    const obstacle = obstacleOf(path);
    if (direction === 'up') return obstacle === undefined;
    const fault = obstacle === undefined ? faultInPath(path) : obstacles.get(obstacle);
    if (fault) context.report(cannotHold(key, fault));
    return obstacle === undefined && !fault;
  });
}

function faultInPath(path: string): string | undefined {
  const bad = path.split('/').find((name) => !isPlainName(name));
  return bad === undefined ? undefined : `No file or folder can be named "${bad}"`;
}
