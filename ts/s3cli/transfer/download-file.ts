import type { ObjectInfo } from '../../storage/index.js';
import type { Context } from '../context.js';
import { inLargeTurn } from './large-turn.js';
import { sweepPartials } from './partial-file.js';
import { openObject, type ReadOptions, type Verified } from './read-object.js';
import { type DownloadTarget, planFile, saveFile } from './save-file.js';

export interface DownloadOptions extends ReadOptions {
  /** Replace an existing file. Otherwise that is `FileExists`. */
  overwrite?: boolean;
}

export interface Downloaded {
  path: string;
  /** The version that was read. */
  object: ObjectInfo;
  /** The size of the file. */
  plainSize: number;
  verified: Verified;
}

/** Saves an object as a file that appears whole and verified, or not at all. A path that is taken costs no request. */
export async function downloadFile(
  context: Context,
  key: string,
  target: DownloadTarget,
  options: DownloadOptions = {},
): Promise<Downloaded> {
  const { overwrite = false, size = 0 } = options;
  const { partSize } = await context.settings();

  async function download(): Promise<Downloaded> {
    const plan = await planFile(target, overwrite);
    const { info, content, verified, close } = await openObject(context, key, options);
    try {
      if (info.size > partSize) await sweepPartials(plan.path);
      const plainSize = await saveFile(plan, content);
      return { path: plan.path, object: info, plainSize, verified: verified() };
    } finally {
      await close();
    }
  }

  return size > partSize ? inLargeTurn(context, download) : download();
}
