import { join } from 'node:path';
import { foldName } from '../fold-name.js';
import type { IDirectoryEntry } from '../types.js';
import { pathWithin } from './provider-paths.js';
import { refusal } from './refusal.js';
import type { ITransfer, ITransferPlan } from './transfer.js';

/** Lists what is to be taken along, and throws for any conflict. Changes nothing. */
export async function planTransfer(transfer: ITransfer, merges: boolean): Promise<ITransferPlan> {
  const { provider, paths, source, filter, includeStats } = transfer;
  const directories = new Set(['']);
  const addDirectory = (path: string): void => {
    if (directories.has(path)) return;
    addDirectory(paths.parent(path));
    directories.add(path);
  };
  const files: string[] = [];
  const links: string[] = [];
  const { length } = paths.stem(source);
  const overlaps =
    pathWithin(transfer.realSource, transfer.realTarget) || pathWithin(transfer.realTarget, transfer.realSource);

  for (const entry of await provider.listDirectory(source, { recursive: true, filter, includeStats })) {
    const path = entry.path.slice(length);
    if (overlaps && !takesDespiteOverlap(transfer, path)) continue;
    addDirectory(entry.isDirectory ? path : paths.parent(path));
    if (entry.isDirectory) continue;
    if (entry.isSymbolicLink && provider.lowLevel?.createLink) links.push(path);
    else if (entry.isFile || (entry.isSymbolicLink && (await leadsToFile(transfer, entry)))) files.push(path);
    else {
      const kind = entry.isSymbolicLink
        ? `a link that provider '${provider.name}' cannot make`
        : 'a pipe, socket or device';
      throw refusal('ENOTSUP', `cannot ${transfer.action} '${entry.path}', which is ${kind}. Filter it out.`);
    }
  }
  const plan: ITransferPlan = { directories: [...directories], files, links, displacedLinks: [] };
  if (merges) await checkMerge(transfer, plan);
  return plan;
}

/** A target inside the source is not copied into itself. With a target above it, nothing may land in the source. */
function takesDespiteOverlap({ action, source, target, realSource, realTarget }: ITransfer, path: string): boolean {
  if (pathWithin(realSource, realTarget)) return pathWithin(realTarget, join(realSource, path)) === undefined;
  if (pathWithin(realSource, join(realTarget, path)) === undefined) return true;
  throw refusal('EINVAL', `cannot ${action} '${source}' to '${target}': its '${path}' would land on the source itself`);
}

async function leadsToFile({ provider }: ITransfer, link: IDirectoryEntry): Promise<boolean> {
  return (await provider.fileExists(link.path)) && (await provider.fileStat(link.path)).isFile;
}

/** Reads only those of the target's directories that the transfer writes to. */
async function checkMerge(transfer: ITransfer, plan: ITransferPlan): Promise<void> {
  const { provider, paths, action, source, target } = transfer;
  const stem = paths.stem(target);
  const conflict = (code: string, path: string, problem: string): Error =>
    refusal(code, `cannot ${action} '${source}' to '${target}': '${stem}${path}' ${problem}`);

  const present = new Map<string, IDirectoryEntry>();
  const alike = new Map<string, IDirectoryEntry>();
  /** Only the disk knows whether it takes another spelling for the same name. */
  const occupantOf = async (path: string): Promise<IDirectoryEntry | undefined> => {
    const entry = present.get(path);
    if (entry || !alike.has(foldName(path))) return entry;
    const isTaken = await (provider.lowLevel?.lookUp(stem + path) ?? provider.fileExists(stem + path));
    return isTaken ? alike.get(foldName(path)) : undefined;
  };
  for (const path of plan.directories) {
    const found = await occupantOf(path);
    if (found && !found.isDirectory)
      throw conflict('ENOTDIR', path, 'is a file or link, where the source has a directory');
    if (path && !found) continue;
    for (const entry of await provider.listDirectory(path ? stem + path : target)) {
      const inner = entry.path.slice(stem.length);
      present.set(inner, entry);
      alike.set(foldName(inner), entry);
    }
  }

  const isInsideSource = pathWithin(transfer.realSource, transfer.realTarget) !== undefined;
  const files = new Set(plan.files);
  for (const path of [...files, ...plan.links]) {
    const found = await occupantOf(path);
    if (!found) continue;
    if (found.isDirectory) throw conflict('EISDIR', path, 'is a directory, where the source has a file');
    if (isInsideSource)
      throw conflict('EEXIST', path, 'already exists and is part of the source. Choose another target.');
    if (!transfer.overwrite)
      throw conflict('EEXIST', path, 'already exists. Leave out overwrite(false) to replace it.');
    if (found.isSymbolicLink && files.has(path)) plan.displacedLinks.push(path);
  }
}
