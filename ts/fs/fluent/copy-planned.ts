import { dirname, isAbsolute, join, relative, resolve } from 'node:path';
import { eachAtOnce } from './each-at-once.js';
import { pathWithin } from './provider-paths.js';
import type { ITransfer, ITransferPlan } from './transfer.js';

/** Copies into `destination`, which is the target or a directory beside it that will become the target. */
export async function copyPlanned(transfer: ITransfer, plan: ITransferPlan, destination: string): Promise<void> {
  const { provider, paths, source, overwrite } = transfer;
  const [from, to] = [paths.stem(source), paths.stem(destination)];

  for (const path of plan.directories) {
    // A private directory stays private. Its owner must be able to fill it.
    const stats =
      provider.capabilities.supportsPermissions && (await provider.directoryStat(path ? from + path : source));
    const mode = stats ? (stats.mode & 0o7777) | 0o700 : undefined;
    await provider.createDirectory(path ? to + path : destination, { recursive: true, mode });
  }
  await eachAtOnce(plan.displacedLinks, (path) => provider.deleteFile(to + path));
  const options = { overwrite, preserveTimestamps: transfer.preserveTimestamps || transfer.action === 'move' };
  await eachAtOnce(plan.files, (path) => provider.copyFile(from + path, to + path, options));
  await eachAtOnce(plan.links, (path) => copyLink(transfer, path, from + path, to + path));
}

async function copyLink(transfer: ITransfer, path: string, from: string, to: string): Promise<void> {
  const { provider, paths, realSource, realTarget } = transfer;
  const { lowLevel } = provider;
  let text = (await lowLevel?.readLink?.(from)) ?? '';
  const real = await lowLevel?.realPath(from);
  // The link leads to the very file that it would replace.
  if (real !== undefined && real === (await lowLevel?.realPath(to))) return;
  const aim = resolve(realSource, dirname(path), text);
  if (transfer.action === 'copy' && !isAbsolute(text) && pathWithin(realSource, aim) === undefined) {
    text = relative(dirname(join(realTarget, path)), aim) || '.';
  }
  // The provider's own move puts it in place, with that provider's guarantees.
  const temporary = paths.temporaryBeside(to);
  await lowLevel?.createLink?.(text, temporary, real !== undefined && (await provider.directoryExists(real)));
  try {
    await provider.moveFile(temporary, to, { overwrite: transfer.overwrite });
  } catch (error) {
    await provider.deleteFile(temporary).catch(() => {});
    throw error;
  }
}
