import { randomUUID } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { mkdir, realpath, stat, statfs } from 'node:fs/promises';
import { isAbsolute, join, relative, resolve } from 'node:path';
import { formatSize } from '../../text/index.js';
import { newKey } from '../ceph/keys.js';
import { ClusterError, codeOf } from '../cluster-error.js';
import type { IClusterConfig } from '../config.js';
import { type DriveRecord, OWN_ENTRIES } from './node-record.js';
import { readVersioned } from './versioned.js';

const MIB = 2 ** 20;
/** Below this, Ceph's own bookkeeping fills the file. */
const MIN_DRIVE_BYTES = 1024 * MIB;
const TRIAL_DRIVE_BYTES = 4096 * MIB;
const SHARE_OF_FREE_SPACE = 0.8;

export const MARKER_FILE = 'drive.json';

/** The one thing that we put in a drive's folder, and the one thing that we ever remove from it. */
export function storeOf(directory: string, { path }: Pick<DriveRecord, 'path'>): string {
  return resolve(directory, path, 'tstest-kit-drive');
}

export interface Marker {
  clusterId: string;
  uuid: string;
  /** The node's folder at its last start. */
  folder?: string;
}

/** Undefined where the disk is not mounted or has been replaced, or where another drive has taken its place. */
export function markerOf(directory: string, drive: DriveRecord): Marker | undefined {
  const path = join(storeOf(directory, drive), MARKER_FILE);
  try {
    const marker = readVersioned<Marker>(readFileSync(path), path, ({ uuid }) => uuid);
    return marker.uuid === drive.uuid ? marker : undefined;
  } catch {
    return undefined;
  }
}

export const isPresent = (directory: string, drive: DriveRecord): boolean => markerOf(directory, drive) !== undefined;

/** Throws if the folder holds a store that is not `own`. */
export function assertNotTaken(directory: string, path: string, own?: DriveRecord): void {
  if (!existsSync(storeOf(directory, { path })) || (own && isPresent(directory, own))) return;
  const help = 'Start that node from its own folder; or, if the drive was forgotten, delete tstest-kit-drive in it';
  throw badDrive(resolve(directory, path), "already holds another node's data", help);
}

/** The node's drives after this start: those that it has, and the configured ones that are new. Makes their folders. */
export async function planDrives(
  directory: string,
  known: DriveRecord[],
  { paths, sizeBytes }: NonNullable<IClusterConfig['drives']>,
  trialDrives: number,
): Promise<DriveRecord[]> {
  if (!paths && known.length > 0) return known;
  const trial = Array.from({ length: trialDrives }, (_, index) => join(directory, 'drives', String(index + 1)));
  const kept = known.filter(({ id }) => id !== undefined);
  const added: { path: string; device: number }[] = [];
  const seen = new Set<string>();
  const home = await realpath(directory);
  for (const given of paths ?? trial) {
    // A known drive that is missing must stay missing: its folder may be where a disk is not mounted.
    const real = await realpath(given).catch(() => resolve(given));
    if (seen.has(real)) throw badDrive(given, 'is named twice', 'Give each drive a folder of its own');
    seen.add(real);
    const isSame = ({ path }: DriveRecord): boolean => [real, resolve(given)].includes(resolve(home, path));
    const before = known.find(isSame);
    if (before?.id !== undefined) continue;
    const device = await makeFolder(given);
    const path = relativeIfInside(home, await realpath(given));
    if (OWN_ENTRIES.includes(path.split('/')[0])) {
      throw badDrive(given, "has a name that the node's folder needs for itself", 'Name another folder');
    }
    assertNotTaken(directory, path, before);
    if (before) kept.push(before);
    else added.push({ path, device });
  }
  for (const { path, device } of added) {
    const sharers = added.filter((other) => other.device === device).length;
    const size = sizeBytes ?? (paths ? await shareOfSpace(resolve(home, path), sharers) : TRIAL_DRIVE_BYTES);
    kept.push({ path, uuid: randomUUID(), key: newKey(), sizeBytes: Math.floor(size / MIB) * MIB });
  }
  return kept;
}

/** Warns of drives that would fail together, and of backing files that may outgrow their disk. */
export async function warningsAbout(directory: string, drives: DriveRecord[]): Promise<string[]> {
  const disks = new Map<number, { folder: string; drives: number; toCome: number }>();
  for (const drive of drives) {
    const folder = resolve(directory, drive.path);
    const file = await stat(join(storeOf(directory, drive), 'block')).catch(() => undefined);
    if (!file) continue;
    const disk = disks.get(file.dev) ?? { folder, drives: 0, toCome: 0 };
    disks.set(file.dev, { ...disk, drives: disk.drives + 1, toCome: disk.toCome + file.size - file.blocks * 512 });
  }
  const warnings: string[] = [];
  for (const { folder, drives: sharers, toCome } of disks.values()) {
    const free = await freeSpace(folder);
    if (sharers > 1) warnings.push(`${sharers} drives share the file system of ${folder}, and would be lost together`);
    if (toCome > free) {
      warnings.push(`Backing files may grow by ${formatSize(toCome)}, and ${folder} has ${formatSize(free)} free`);
    }
  }
  return warnings;
}

/** Gives the number of the folder's file system. */
async function makeFolder(path: string): Promise<number> {
  const found = await stat(path).catch(() => undefined);
  if (found && !found.isDirectory()) {
    const isDevice = found.isBlockDevice() || found.isCharacterDevice();
    const problem = isDevice ? 'is a device, and no device is ever formatted' : 'is not a folder';
    throw badDrive(path, problem, 'Name a folder, such as the one where the disk is mounted');
  }
  await mkdir(path, { recursive: true }).catch((error: unknown) => {
    throw badDrive(path, `cannot be made (${codeOf(error)})`, 'Name a folder that this user may write to');
  });
  return (await stat(path)).dev;
}

async function freeSpace(folder: string): Promise<number> {
  const { bavail, bsize } = await statfs(folder);
  return bavail * bsize;
}

async function shareOfSpace(folder: string, sharers: number): Promise<number> {
  const free = await freeSpace(folder);
  const share = (free * SHARE_OF_FREE_SPACE) / sharers;
  if (share >= MIN_DRIVE_BYTES) return share;
  const sum = `${SHARE_OF_FREE_SPACE * 100}% of ${formatSize(free)} free ÷ ${sharers} = ${formatSize(share)}`;
  throw badDrive(folder, `would get ${sum}, and needs ${formatSize(MIN_DRIVE_BYTES)}`, 'Free some space there');
}

function relativeIfInside(folder: string, path: string): string {
  const inside = relative(folder, path);
  return /^\.\.(\/|$)/.test(inside) || isAbsolute(inside) ? path : inside || '.';
}

function badDrive(path: string, problem: string, help: string): ClusterError {
  return new ClusterError('InvalidConfig', `The drive ${path} ${problem}`, help);
}
