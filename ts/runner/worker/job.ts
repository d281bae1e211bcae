import type { HostOptions } from '../../../ts_tapbundle_protocol/index.js';

/** Names the global symbol of the function that stands in for import() of compiled CommonJS. */
export const IMPORT_KEY = 'tstest-kit.import';

export interface CommonJsModule {
  /** Absent when Node loads the file as it is. */
  code?: string;
  mapPath?: string;
  /** The file behind each specifier that the module requires. */
  requires: Record<string, string>;
}

/** How a worker loads a test file. `files` run in order: `00init`, then the test file. */
export type Program =
  | {
      loader: 'esm';
      /** The linked files. */
      files: string[];
      /** Imports the gate, then `files`. */
      entry: string;
      topLevelAwait: boolean;
      linkedFolder: string;
      commonJs: Record<string, CommonJsModule>;
    }
  /** `kitFiles` are the entry points of this package that get required. */
  | {
      loader: 'cjs';
      files: string[];
      kitFiles: string[];
      commonJs: Record<string, CommonJsModule>;
      /** Set when it can import() ES modules of the project. */
      linkedFolder?: string;
    }
  | { loader: 'tsx'; files: string[]; kitFiles: string[]; commonJsFiles: string[] };

export interface Job {
  file: string;
  program: Program;
  options: HostOptions;
  snapshots: Record<string, string>;
  /** The flags that give a Node process tsx's hooks. */
  tsxFlags: string[];
  kitAliases: Record<string, string>;
}
