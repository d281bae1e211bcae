import { join } from 'node:path';
import type { ObjectInfo } from '../../storage/index.js';
import { CliError } from '../cli-error.js';
import type { Context } from '../context.js';
import { localName } from './local-name.js';
import type { ReadOptions } from './read-object.js';
import { saveFile } from './save-file.js';

export interface DownloadTarget {
  /** A folder that the user named. It may be a link, and is created if it is missing. */
  root: string;
  /** Below the root, with `/` between folders. It may come from a key: one that would leave the root is `InvalidName`. */
  path: string;
}

export interface DownloadOptions extends ReadOptions {
  /** Replace an existing file. Otherwise that is `FileExists`. */
  overwrite?: boolean;
  /** Give the file the object's time of modification. */
  keepTime?: boolean;
  /** Called with the verified file's temporary path just before it is put in place. If it throws, nothing changes. */
  beforePublish?(partial: string, object: ObjectInfo): void | Promise<void>;
}

export interface Downloaded {
  path: string;
  /** The version that was read. */
  object: ObjectInfo;
  /** The size of the file. */
  plainSize: number;
}

/** Saves an object as a file that appears whole or not at all. */
export async function downloadFile(
  context: Context,
  key: string,
  target: DownloadTarget,
  options: DownloadOptions = {},
): Promise<Downloaded> {
  const { ifMatch, ifNoneMatch, overwrite = false, signal = context.io.signal } = options;
  if (target.path.split('/').some((name) => localName(name) !== name)) {
    throw new CliError('InvalidName', 'No file can have this name', {
      details: { Key: key },
      help: 'Name the file with --output',
    });
  }
  const path = join(target.root, target.path);
  const object = await (await context.store()).get(key, { ifMatch, ifNoneMatch, signal });
  await saveFile(path, () => object, { overwrite, signal }).finally(() => object.cancel());
  return { path, object, plainSize: object.size };
}
