import type { Snapshot } from '../../../ts_tapbundle_protocol/index.js';
import type { PlannedFile } from '../discover/plan-files.js';
import type { FileSink } from '../execute/runtime.js';
import type { RunOptions } from '../run-options.js';

/** The stored snapshots of one run's files. */
export class SnapshotStore {
  constructor(
    readonly cwd: string,
    readonly options: RunOptions,
    readonly isCi: boolean,
  ) {}

  get forbidsNew(): boolean {
    return false;
  }

  /** Called while the file gets ready. What it throws fails the file. */
  read(_planned: PlannedFile): Record<string, string> {
    return {};
  }

  /** Called when the file has ended, with the snapshots that it asked to store. */
  write(_planned: PlannedFile, snapshots: Snapshot[], sink: FileSink): void {
    if (snapshots.length > 0) sink.fail({ message: 'Snapshots cannot be stored.' });
  }
}
