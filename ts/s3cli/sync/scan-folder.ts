import { lstatSync, readdirSync, type Stats, statSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { CliError, codeOf } from '../cli-error.js';
import { isAbandoned, isPartial } from '../transfer/index.js';
import type { Exclusion } from './exclusion.js';
import { type LocalFile, localFile } from './local-file.js';

export interface Scan {
  files: Map<string, LocalFile>;
  folders: Set<string>;
  /** Folders on another device than their parent. */
  mounts: string[];
  /** Links and special files, each with what it is. */
  skipped: Map<string, string>;
  /** What could not be read. Nothing is known about what is at or below these paths. */
  unknown: Map<string, unknown>;
  /** Partial downloads that a killed run left long ago. */
  litter: string[];
}

const ENTRIES_PER_TURN = 500;

export function emptyScan(): Scan {
  return { files: new Map(), folders: new Set(), mounts: [], skipped: new Map(), unknown: new Map(), litter: [] };
}

/** Walks a folder without following links. It fails only if the folder itself cannot be read. */
export async function scanFolder(root: string, excluded: Exclusion, signal?: AbortSignal): Promise<Scan> {
  const scan = emptyScan();
  const pending = [{ prefix: '', names: readdirSync(root), device: statSync(root).dev }];
  let seen = 0;

  function add(path: string, stats: Stats, device: number): void {
    if (stats.isDirectory()) {
      scan.folders.add(path);
      if (excluded(`${path}/`)) return;
      if (stats.dev !== device) scan.mounts.push(path);
      pending.push({ prefix: `${path}/`, names: readdirSync(join(root, path)), device: stats.dev });
    } else if (isPartial(path)) {
      if (isAbandoned(stats)) scan.litter.push(path);
    } else if (!excluded(path)) {
      if (stats.isFile()) scan.files.set(path, localFile(path, stats));
      else scan.skipped.set(path, stats.isSymbolicLink() ? 'a link' : 'a special file');
    }
  }

  for (let folder = pending.pop(); folder; folder = pending.pop()) {
    for (const name of folder.names) {
      const path = folder.prefix + name;
      try {
        add(path, lstatSync(join(root, path)), folder.device);
      } catch (error) {
        if (!excluded(path)) scan.unknown.set(path, explain(path, error));
      }
      if (++seen % ENTRIES_PER_TURN === 0) await setImmediate(undefined, { signal });
    }
  }
  return scan;
}

/** A file that vanished is no failure, but neither is it taken for deleted: an editor may be replacing it. */
function explain(path: string, error: unknown): unknown {
  if (codeOf(error) !== 'ENOENT') return error;
  if (!path.includes('\ufffd')) return undefined;
  return new CliError('InvalidName', 'This name is not valid UTF-8, so no key can hold it', {
    details: { Path: path },
    help: 'Rename it, or leave it out with --exclude',
  });
}
