import type { S3cliIo } from '../io.js';

/** The entries, by the word that `s3cli menu run` takes. */
export const ACTIONS = { upload: 'Upload', link: 'Get link' } as const;
export type Action = keyof typeof ACTIONS;
export const ACTION_NAMES = Object.keys(ACTIONS) as Action[];

/** In every generated file. A file without it is someone else's, and is neither replaced nor removed. */
export const MARK = 'Written by s3cli menu';

interface MenuFile {
  /** Below the manager's folder, with `/`. */
  path: string;
  content: string | Buffer;
  executable?: boolean;
  /** `menu remove` leaves it, because the user still needs it. */
  outlivesRemoval?: boolean;
}

export interface FileManager {
  title: string;
  platform: NodeJS.Platform;
  /** On which systems, and how, the entries have been tried. docs/s3cli-menus.md must say the same. */
  tried: string;
  /** What is left for the user to do. */
  afterInstall: string;
  afterRemove?: string;
  folder(io: Pick<S3cliIo, 'env' | 'home'>): string;
  /** `command` gives the words that run an action once the names of files are added. */
  files(command: (action: Action) => string[]): MenuFile[];
}
