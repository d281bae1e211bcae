import { createHash, randomUUID } from 'node:crypto';
import type { ISmartFsFileAccess } from '../provider.js';
import { hasCode, newAllowance, restoreBackup, type TBackup, takeBackup, unlessMissing } from './backup.js';
import type { ILeftOver } from './rollback-error.js';

interface IUndoStep {
  paths: string[];
  keptAt?: string;
  /** Must be right whether the change was made in full, in part or not at all. */
  undo(): Promise<void>;
}

/** Notes, before each change, how to take it back. Undoing runs backwards, so changes may share files and links. */
export class UndoLog {
  #steps: IUndoStep[] = [];
  readonly #knownFolders = new Set<string>();
  readonly #allowance = newAllowance();

  constructor(private readonly files: ISmartFsFileAccess) {}

  /** Before the content at `path` is changed. */
  async keepContent(path: string, known?: TBackup): Promise<void> {
    const { files } = this;
    const backup = known ?? (await takeBackup(files, path, this.#allowance));
    if (!backup.existed) await this.#noteMissingFolders(path);
    const keptAt = backup.stats?.isFile && !backup.content ? this.#beside(path) : undefined;
    if (keptAt) {
      this.#steps.push({ paths: [keptAt], undo: () => this.#remove(keptAt) });
      await files.copyFile(path, keptAt, { preserveTimestamps: true });
      this.#steps.pop();
    }
    const undo = async (): Promise<void> => {
      // Where the change was refused, writing the earlier content back would be refused too.
      if (!keptAt || !(await this.#sameContent(path, keptAt))) await restoreBackup(files, path, backup, keptAt);
      if (keptAt) await this.#remove(keptAt);
    };
    this.#steps.push({ paths: [path], keptAt, undo });
  }

  async delete(path: string, known?: TBackup): Promise<void> {
    if (!this.files.capabilities.supportsSymlinks) await this.keepContent(path, known);
    else if (await this.#setAside(path, false)) return;
    await this.files.deleteFile(path);
  }

  async move(from: string, to: string): Promise<void> {
    const { files } = this;
    // With nothing to move, the provider gives its own error.
    if (!(await this.#kindOf(from))) return files.moveFile(from, to);
    if (await this.#sameEntry(from, to)) {
      // At most the letter case of the name changes.
      await files.moveFile(from, to);
      this.#steps.push({ paths: [from, to], undo: () => files.moveFile(to, from) });
      return;
    }
    const target = await this.#kindOf(to);
    if (!target || !files.capabilities.supportsSymlinks) await this.#keepTarget(to, target);
    else await this.#setAside(to, true);
    // A folder can be moved over an empty one.
    const mode = target === 'directory' ? (await files.directoryStat(to)).mode & 0o7777 : undefined;
    const undo = async (): Promise<void> => {
      if (!(await this.#kindOf(from))) await files.moveFile(to, from);
      if (target === 'directory' && !(await this.#kindOf(to))) await files.createDirectory(to, { mode });
    };
    this.#steps.push({ paths: [from, to], undo });
    await files.moveFile(from, to);
    this.#knownFolders.clear();
  }

  /** Takes back every change that it can, and returns the rest. Another call tries those again. */
  async undo(): Promise<ILeftOver[]> {
    const left = new Map<string, ILeftOver>();
    const remaining: IUndoStep[] = [];
    for (const step of this.#steps.toReversed()) {
      try {
        // An earlier step expects the later ones undone; run now, it could overwrite the only copy of a file.
        const blocked = step.paths.map((path) => left.get(path)).find(Boolean);
        if (blocked) throw blocked.error;
        await step.undo();
      } catch (error) {
        remaining.push(step);
        const keptAt = step.keptAt && (await this.#kindOf(step.keptAt).catch(() => true)) ? step.keptAt : undefined;
        for (const path of step.paths) left.set(path, { path, error, keptAt });
      }
    }
    this.#steps = remaining.reverse();
    return [...left.values()];
  }

  /** After success. A kept file that cannot be removed does not make the transaction a failure. */
  async discard(): Promise<void> {
    for (const { keptAt } of this.#steps.splice(0)) if (keptAt) await this.files.deleteFile(keptAt).catch(() => {});
  }

  async #keepTarget(path: string, kind: string | undefined): Promise<void> {
    if (kind) return this.keepContent(path);
    await this.#noteMissingFolders(path);
    this.#steps.push({ paths: [path], undo: () => this.#remove(path) });
  }

  /** Keeps the entry itself under another name, so that a link, an owner or a second hard link survives. */
  async #setAside(path: string, keepInPlace: boolean): Promise<boolean> {
    const { files } = this;
    const kind = await this.#kindOf(path);
    if (!kind || kind === 'directory') return false;
    const keptAt = this.#beside(path);
    const undo = async (): Promise<void> => {
      if (!(await this.#kindOf(keptAt))) return;
      await files.moveFile(keptAt, path);
      // Renaming one hard link over another of the same file leaves both.
      await this.#remove(keptAt);
    };
    this.#steps.push({ paths: [path], keptAt, undo });
    const linking = keepInPlace && kind === 'file' ? files.lowLevel?.linkFile?.(path, keptAt) : undefined;
    await (linking?.catch(() => files.moveFile(path, keptAt)) ?? files.moveFile(path, keptAt));
    return true;
  }

  /** Some providers make a file's folders for it. */
  async #noteMissingFolders(path: string): Promise<void> {
    const { files } = this;
    const missing: string[] = [];
    for (let folder = files.joinPath(path, '..'); !this.#knownFolders.has(folder); ) {
      this.#knownFolders.add(folder);
      if (folder.endsWith('..') || (await files.directoryExists(folder)) || (await this.#kindOf(folder))) break;
      missing.unshift(folder);
      folder = files.joinPath(folder, '..');
    }
    for (const folder of missing) {
      const undo = async (): Promise<void> => {
        if (!(await files.directoryExists(folder))) return;
        await files.deleteDirectory(folder, { recursive: false }).catch((error) => {
          // What someone else has put there since is theirs.
          if (!hasCode(error, 'ENOTEMPTY')) throw error;
        });
      };
      this.#steps.push({ paths: [folder], undo });
    }
  }

  async #kindOf(path: string): Promise<'file' | 'directory' | 'other' | undefined> {
    if (this.files.lowLevel) return (await this.files.lowLevel.lookUp(path))?.kind;
    const { stats } = await takeBackup(this.files, path);
    return stats && (stats.isDirectory ? 'directory' : 'file');
  }

  async #sameEntry(from: string, to: string): Promise<boolean> {
    const { files } = this;
    if (files.normalizePath(from) === files.normalizePath(to)) return true;
    const [one, other] = [await files.lowLevel?.lookUp(from), await files.lowLevel?.lookUp(to)];
    return one !== undefined && one.id === other?.id && one.modified === other.modified;
  }

  async #sameContent(path: string, other: string): Promise<boolean> {
    const [now, kept] = [await takeBackup(this.files, path), await takeBackup(this.files, other)];
    if (now.stats?.size !== kept.stats?.size || now.stats?.mode !== kept.stats?.mode) return false;
    return (await this.#digest(path)) === (await this.#digest(other));
  }

  async #digest(path: string): Promise<string> {
    const hash = createHash('sha256');
    for await (const chunk of await this.files.createReadStream(path)) hash.update(chunk);
    return hash.digest('hex');
  }

  async #remove(path: string): Promise<void> {
    if (await this.#kindOf(path)) await this.files.deleteFile(path).catch(unlessMissing);
  }

  #beside(path: string): string {
    return this.files.joinPath(path, '..', `.smartfs-${randomUUID()}.tmp`);
  }
}
