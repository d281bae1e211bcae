import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, type Stats, statSync } from 'node:fs';
import { basename, dirname, join, normalize } from 'node:path';
import { type FSWatcher, watch } from 'chokidar';
import { type Change, isSourceFile } from '../affected/index.js';
import type { WatchScope } from './watch-scope.js';

/** The events of one save arrive within this time of each other. */
const DEBOUNCE_MS = 5;
/** A file that is gone or empty may be in the middle of a save, so it gets this long to come back. */
const GRACE_MS = 100;
/** A file that is written without pause must not hold back the others for longer. */
const MAX_WAIT_MS = 500;

function statFile(path: string): Stats | undefined {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats?.isFile() ? stats : undefined;
  } catch {
    return undefined;
  }
}

function stampOf(stats: Stats | undefined): string | undefined {
  return stats && `${stats.ino} ${stats.size} ${stats.mtimeMs}`;
}

function digestOf(path: string): string | undefined {
  try {
    return createHash('sha256').update(readFileSync(path)).digest('base64');
  } catch {
    return undefined;
  }
}

export interface WatcherListener {
  /** Changes may be waiting to be taken. */
  onSettled(): void;
  onError(error: Error): void;
}

/**
 * Gathers changes until they are taken. Chokidar reports one save several times, and drops a second save within 50 ms,
 * so its events, the raw ones included, only say where to look. A file has changed when it differs from the last look.
 */
export class FileWatcher {
  private readonly watchers = new Map<string, FSWatcher>();
  private readonly stamps = new Map<string, string | undefined>();
  private readonly digests = new Map<string, string | undefined>();
  private readonly suspects = new Set<string>();
  private imported = new Set<string>();
  private timer?: NodeJS.Timeout;
  private waitingSince = 0;
  private closed = false;

  constructor(
    private readonly scope: WatchScope,
    private readonly listener: WatcherListener,
  ) {}

  start(): Promise<void> {
    return this.watchFolder(this.scope.cwd, Number.POSITIVE_INFINITY);
  }

  /** Also watches these files, wherever they lie. One that was written after `readAt` counts as changed. */
  async include(paths: Set<string>, readAt: number): Promise<void> {
    this.imported = paths;
    const folders = [...new Set([...paths].map(dirname))].filter(
      (folder) => !this.watchers.has(folder) && !this.scope.covers(folder) && !this.scope.ignores(folder),
    );
    await Promise.all(folders.filter(canList).map((folder) => this.watchFolder(folder, readAt)));
  }

  /** Whether a save may be under way. `onSettled` follows. */
  get isSettling(): boolean {
    return this.timer !== undefined;
  }

  /** The changes since the last call. With `byContent`, a file that was written again with the same bytes is left out. */
  take(byContent: boolean): Change[] {
    const changes: Change[] = [];
    for (const path of this.suspects) {
      if (!this.matters(path)) continue;
      const [before, stamp] = [this.stamps.get(path), stampOf(statFile(path))];
      // Only sources have a stamp from the start.
      if (stamp === before && (this.stamps.has(path) || isSourceFile(path))) continue;
      const digest = digestOf(path);
      const isSame = byContent && digest !== undefined && digest === this.digests.get(path);
      this.stamps.set(path, stamp);
      this.digests.set(path, digest);
      if (!isSame) changes.push({ path, type: !stamp ? 'removed' : before ? 'edited' : 'added' });
    }
    this.suspects.clear();
    return changes;
  }

  async close(): Promise<void> {
    this.closed = true;
    clearTimeout(this.timer);
    await Promise.all([...this.watchers.values()].map((watcher) => watcher.close()));
  }

  private matters(path: string): boolean {
    return this.imported.has(path) || (isSourceFile(path) && !this.scope.ignores(path));
  }

  private watchFolder(root: string, readAt: number): Promise<void> {
    const { scope } = this;
    const isOutside = (folder: string): boolean => folder !== root && (root !== scope.cwd || !scope.covers(folder));
    // A file that is not a source gets no watch of its own: its folder's raw events tell of it.
    const ignored = (slashed: string, stats?: Stats): boolean => {
      // Chokidar asks with forward slashes, on Windows too.
      const path = normalize(slashed);
      if (scope.ignores(path)) return true;
      return stats !== undefined && (stats.isDirectory() ? isOutside(path) : !isSourceFile(path));
    };
    const watcher = watch(root, { ignored, atomic: false, followSymlinks: false, ignorePermissionErrors: true });
    this.watchers.set(root, watcher);
    let isReady = false;
    watcher.on('error', (error) => this.listener.onError(error as Error));
    watcher.on('all', (event, path, stats) => {
      if (event === 'addDir') {
        if (isReady) setTimeout(() => this.rescan(path, watcher), GRACE_MS).unref();
      } else if (event === 'unlinkDir' && path === root && root !== scope.cwd) {
        this.watchers.delete(root);
        void watcher.close();
      } else if (isReady || event !== 'add' || (stats?.ctimeMs ?? 0) > readAt) this.suspect(path);
      else this.stamps.set(path, stampOf(stats?.isFile() ? stats : statFile(path)));
    });
    watcher.on('raw', (_event, name, details) => {
      const { watchedPath } = details as { watchedPath?: string };
      if (!watchedPath || !name) return;
      this.suspect(name === basename(watchedPath) && statFile(watchedPath) ? watchedPath : join(watchedPath, name));
    });
    return new Promise((resolve) => {
      watcher.once('ready', () => {
        isReady = true;
        resolve();
      });
    });
  }

  /** Chokidar lists a new folder before it watches it, and misses what appears in between. */
  private rescan(folder: string, watcher: FSWatcher): void {
    if (this.closed || watcher.closed) return;
    const seen = new Set(watcher.getWatched()[folder]);
    for (const name of listFolder(folder) ?? []) if (!seen.has(name)) watcher.add(join(folder, name));
  }

  private suspect(path: string): void {
    if (this.closed || this.scope.ignores(path)) return;
    this.suspects.add(path);
    if (!this.matters(path)) return;
    if (!this.timer) this.waitingSince = performance.now();
    else if (performance.now() - this.waitingSince > MAX_WAIT_MS) return;
    this.settleIn(DEBOUNCE_MS);
  }

  private settleIn(ms: number): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      const isHalfSaved = (path: string): boolean => {
        const stats = statFile(path);
        return this.matters(path) && !stats?.size && stampOf(stats) !== this.stamps.get(path);
      };
      if (ms === DEBOUNCE_MS && [...this.suspects].some(isHalfSaved)) return this.settleIn(GRACE_MS);
      this.timer = undefined;
      this.listener.onSettled();
    }, ms);
  }
}

function listFolder(folder: string): string[] | undefined {
  try {
    return readdirSync(folder);
  } catch {
    return undefined;
  }
}

function canList(folder: string): boolean {
  return listFolder(folder) !== undefined;
}
