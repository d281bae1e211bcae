import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import type { Snapshot } from '../../../ts_tapbundle_protocol/index.js';
import { decodeText } from '../../text/index.js';
import type { PlannedFile } from '../discover/plan-files.js';
import type { FileSink } from '../execute/runtime.js';
import type { RunOptions } from '../run-options.js';
import { formatSnapshots, parseSnapshots } from './snapshot-format.js';

const DEFAULT_FOLDER = '.nogit/test_snapshots';

/** The stored snapshots of one run's files. A test file has a snapshot file for each runtime, so no two writers meet. */
export class SnapshotStore {
  private readonly folder: string;
  private readonly isCommitted: boolean;

  constructor(
    private readonly cwd: string,
    options: RunOptions,
    private readonly isCi: boolean,
  ) {
    this.folder = resolve(cwd, options.snapshotDir ?? DEFAULT_FOLDER);
    this.isCommitted = !relative(cwd, this.folder).split(sep).includes('.nogit');
  }

  get forbidsNew(): boolean {
    return this.isCi && this.isCommitted;
  }

  /** Called while the file gets ready. What it throws fails the file. */
  read(planned: PlannedFile): Record<string, string> {
    return Object.fromEntries(this.load(this.pathOf(planned)));
  }

  /** Called when the file has ended, with the snapshots that it asked to store. All others stay as they are. */
  write(planned: PlannedFile, snapshots: Snapshot[], sink: FileSink): void {
    if (snapshots.length === 0) return;
    const path = this.pathOf(planned);
    try {
      const stored = this.load(path);
      for (const { name, value } of snapshots) stored.set(name, value);
      replaceFile(path, formatSnapshots(stored));
    } catch (error) {
      sink.fail({ message: `Snapshots could not be stored in ${this.shown(path)}: ${(error as Error).message}` });
      return;
    }
    if (!this.isCi) return;
    const count = snapshots.length === 1 ? '1 snapshot was' : `${snapshots.length} snapshots were`;
    const advice = this.isCommitted ? '' : ' To check them in CI, keep them in a committed folder with --snapshot-dir.';
    sink.warn(`${count} recorded in ${this.shown(path)}, so nothing was compared.${advice}`);
  }

  /** Mirrors the test file's path. One outside the working folder, or on another drive, still lands inside. */
  private pathOf({ file }: PlannedFile): string {
    const parts = file.path.split('/').map((part) => (part === '..' ? '_up_' : part.replace(/:$/, '_')));
    return `${join(this.folder, ...parts)}${file.runtime === 'node' ? '' : `.${file.runtime}`}.snap`;
  }

  private load(path: string): Map<string, string> {
    try {
      return parseSnapshots(decodeText(readFileSync(path)));
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      if (code === 'ENOENT' || code === 'ENOTDIR') return new Map();
      throw new Error(`The snapshot file ${this.shown(path)} ${code ? `cannot be read: ${message}` : message}`);
    }
  }

  private shown(path: string): string {
    return relative(this.cwd, path).split(sep).join('/');
  }
}

function replaceFile(path: string, text: string): void {
  const draft = `${path}.${process.pid}.tmp`;
  mkdirSync(dirname(path), { recursive: true });
  try {
    writeFileSync(draft, text);
    renameSync(draft, path);
  } finally {
    rmSync(draft, { force: true });
  }
}
