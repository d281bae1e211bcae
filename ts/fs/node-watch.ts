import type { Stats } from 'node:fs';
import fs from 'node:fs/promises';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { directoryHints, type IDirectoryHints } from './directory-hints.js';
import { ignoreMissing } from './error-code.js';
import { nodeLowLevel } from './node-low-level.js';
import { lstatIfThere, stat, statsOf } from './node-stats.js';
import { isTemporary } from './node-write.js';
import type { IWatcherHandle, TWatchCallback } from './provider.js';
import type { IWatchOptions, TWatchEventType } from './types.js';
import { WatchListener, warnOfWatchFailure } from './watch-listener.js';

/** The longest tick of the clock that a kernel stamps files from. Two writes within one can leave the same stats. */
const TICK_MS = 10;
/** Hints are gathered for longer than a tick, which also makes one event of a truncation and the write after it. */
const GATHER_MS = TICK_MS + 2;

interface IKnown {
  /** Differs when a file has changed, or a directory has been replaced. */
  version: string;
  /** Seen within a tick of its last change, so the next change may leave `version` as it is. */
  isFresh: boolean;
  /** The paths in a directory. Undefined for anything else. */
  children?: Set<string>;
  hints?: IDirectoryHints;
}

export async function watchOnDisk(
  path: string,
  callback: TWatchCallback,
  options?: IWatchOptions,
): Promise<IWatcherHandle> {
  await stat(path);
  const root = (await nodeLowLevel.realPath(path)) ?? resolve(path);
  const listener = new WatchListener(callback, options);
  const watcher = new DiskWatcher(path, root, options?.recursive ?? false, listener);
  try {
    await watcher.start();
  } catch (error) {
    await watcher.stop();
    throw error;
  }
  return { stop: () => watcher.stop() };
}

/** Remembers what is on the disk, and reports how a path differs from that whenever there is a hint about it. */
class DiskWatcher {
  readonly #known = new Map<string, IKnown>();
  readonly #hinted = new Set<string>();
  #state: 'starting' | 'watching' | 'stopped' = 'starting';
  /** Watches the root's name while the root is no directory: a watch on a file would not survive its replacement. */
  #above: IDirectoryHints | undefined;
  #timer: NodeJS.Timeout | undefined;
  /** Between two rounds, one lone change may be reported without waiting. */
  #early: 'allowed' | 'looking' | 'spent' = 'allowed';
  /** One round of checks runs at a time, so events keep their order. */
  #checking: Promise<void> = Promise.resolve();

  constructor(
    private readonly givenPath: string,
    private readonly root: string,
    private readonly recursive: boolean,
    private readonly listener: WatchListener,
  ) {}

  start(): Promise<void> {
    const scan = this.#checkRoot(false).then(() => {
      this.#state = 'watching';
    });
    this.#checking = scan.catch(() => {});
    return scan;
  }

  async stop(): Promise<void> {
    this.#state = 'stopped';
    this.listener.stop();
    clearTimeout(this.#timer);
    await Promise.all([this.#above?.close(), ...[...this.#known.values()].map((known) => known.hints?.close())]);
    this.#known.clear();
  }

  #hint(path: string): void {
    if (this.#state === 'stopped' || (path !== this.root && !this.#known.has(dirname(path)))) return;
    if (isTemporary(path)) return;
    this.#hinted.add(path);
    this.#timer ??= setTimeout(() => {
      this.#checking = this.#checking.then(() => this.#checkHinted());
    }, GATHER_MS);
    if (this.#early !== 'allowed' || this.#hinted.size > 1) return;
    this.#early = 'looking';
    // After the notices that arrived together with this one.
    setImmediate(() => {
      this.#checking = this.#checking.then(() => this.#checkEarly(path));
    });
  }

  /** Only a file with content is reported early. One that is empty or missing may be in the middle of being saved. */
  async #checkEarly(path: string): Promise<void> {
    this.#early = 'allowed';
    if (this.#hinted.size > 1 || this.#known.get(path)?.children || !this.#hinted.delete(path)) return;
    const stats = await this.#lookUp(path, true).catch(() => undefined);
    if (!stats?.isFile() || stats.size === 0) return void this.#hinted.add(path);
    this.#early = 'spent';
    await this.#compare(path, stats, true);
  }

  async #checkHinted(): Promise<void> {
    const paths = [...this.#hinted];
    this.#hinted.clear();
    this.#timer = undefined;
    this.#early = 'allowed';
    for (const path of paths) {
      const check = path === this.root ? this.#checkRoot(true) : this.#check(path, true);
      await check.catch((error) => this.#warn(path, error));
    }
  }

  async #checkRoot(isHinted: boolean): Promise<void> {
    await this.#check(this.root, isHinted);
    if (this.#above || this.#known.get(this.root)?.children || this.#state === 'stopped') return;
    this.#above = this.#listenTo(dirname(this.root));
    await this.#above.ready;
    await this.#check(this.root, false);
  }

  async #check(path: string, isHinted: boolean): Promise<void> {
    if (!isTemporary(path)) await this.#compare(path, await this.#lookUp(path, isHinted), isHinted);
  }

  /** A disk that ignores letter case still finds a renamed entry by its old name, which has to count as gone. */
  async #lookUp(path: string, isHinted: boolean): Promise<Stats | undefined> {
    const stats = await lstatIfThere(path);
    const mayBeOldName = nodeLowLevel.realPathFixesCase && path !== this.root && (isHinted || this.#known.has(path));
    if (!stats || !mayBeOldName || stats.isSymbolicLink()) return stats;
    const real = (await nodeLowLevel.realPath(path).catch(() => undefined)) ?? path;
    return basename(real).normalize() === basename(path).normalize() ? stats : undefined;
  }

  async #compare(path: string, stats: Stats | undefined, isHinted: boolean): Promise<void> {
    const siblings = this.#known.get(dirname(path))?.children;
    if (this.#state === 'stopped' || (path !== this.root && !siblings)) return;
    const last = this.#known.get(path);
    if (last && stats?.isDirectory() !== (last.children !== undefined)) this.#forget(path);
    if (!stats) return;

    const old = this.#known.get(path);
    const known: IKnown = { ...old, ...versionOf(stats) };
    this.#known.set(path, known);
    if (path !== this.root) siblings?.add(path);
    if (!old) this.#report('add', path, stats);
    if (stats.isDirectory()) {
      known.children ??= new Set();
      const mayBeNew = !old || old.isFresh || old.version !== known.version;
      if ((this.recursive || path === this.root) && (mayBeNew || isHinted)) await this.#enter(path, known, mayBeNew);
    } else if (old && (old.version !== known.version || (old.isFresh && isHinted))) {
      this.#report('change', path, stats);
    } else if (old?.isFresh) {
      // The hint about a change that left the same stats may still be waiting.
      known.isFresh = true;
    }
  }

  /** Watches first and reads second, so that nothing falls between the two. */
  async #enter(directory: string, known: IKnown, watchAnew: boolean): Promise<void> {
    if (watchAnew) {
      await known.hints?.close();
      if (this.#state === 'stopped') return;
      known.hints = this.#listenTo(directory);
      await known.hints.ready;
    }
    const names = (await fs.readdir(directory).catch(ignoreMissing)) ?? [];
    const paths = new Set([...(known.children ?? []), ...names.map((name) => join(directory, name))]);
    const checks = [...paths].map((path) =>
      this.#check(path, false).catch((error: NodeJS.ErrnoException) => {
        // A directory that may not be read is left out. Running out of watches fails the start.
        if (this.#state === 'starting' && error.code !== 'EACCES' && error.code !== 'EPERM') throw error;
        this.#warn(path, error);
      }),
    );
    await Promise.all(checks);
  }

  #forget(path: string): void {
    const known = this.#known.get(path);
    for (const child of known?.children ?? []) this.#forget(child);
    known?.hints?.close().catch((error) => this.#warn(path, error));
    this.#known.delete(path);
    this.#known.get(dirname(path))?.children?.delete(path);
    this.#report('delete', path);
  }

  #listenTo(directory: string): IDirectoryHints {
    return directoryHints(
      directory,
      (path) => this.#hint(path),
      (error) => this.#warn(directory, error),
    );
  }

  #report(type: TWatchEventType, path: string, stats?: Stats): void {
    if (this.#state !== 'watching') return;
    void this.listener.notify({
      type,
      path: this.#asGiven(path),
      timestamp: new Date(),
      stats: stats && statsOf(stats),
    });
  }

  #warn(path: string, error: unknown): void {
    if (this.#state !== 'stopped') warnOfWatchFailure(this.#asGiven(path), error);
  }

  /** Events spell a path as the caller spelled the root: relative, or through a link. */
  #asGiven(path: string): string {
    return path === this.root ? this.givenPath : join(this.givenPath, relative(this.root, path));
  }
}

function versionOf(stats: Stats): Pick<IKnown, 'version' | 'isFresh'> {
  const [stamp, rest] = stats.isDirectory()
    ? [stats.birthtimeMs, '']
    : [stats.ctimeMs, `${stats.size} ${stats.mtimeMs}`];
  return { version: `${stats.ino} ${stamp} ${rest}`, isFresh: Math.abs(Date.now() - stamp) < TICK_MS };
}
