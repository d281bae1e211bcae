import { existsSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import type { TestFile } from '../events.js';
import { UsageError } from '../usage-error.js';
import { isTapSource, readMarkers, STANDARD_INPUT } from './file-markers.js';

export interface PlannedFile {
  file: TestFile;
  /** Or `-`, for standard input. */
  absolutePath: string;
  /** The `00init` file that runs first, in the same process. */
  init?: string;
  /** Files of one group run together. */
  group?: number;
  /** Why the file will not run. */
  skip?: string;
}

export interface PlanOptions {
  cwd: string;
  ci: boolean;
  web?: boolean;
  startFrom?: number;
  stopAt?: number;
  shard?: { index: number; count: number };
}

const INIT_FILES = ['00init.ts', '00init.mts', '00init.js', '00init.mjs'];

/** Puts files in running order (plain ones, then each `.para__N` group), selects by number and shard, and picks runtimes. */
export function planFiles(paths: string[], options: PlanOptions): PlannedFile[] {
  const { cwd, startFrom = 1, stopAt = paths.length, shard } = options;
  if (startFrom > paths.length) {
    throw new UsageError(`--startFrom ${startFrom} is past the last of the ${paths.length} test files.`);
  }
  if (startFrom > stopAt) throw new UsageError(`--startFrom ${startFrom} is after --stopAt ${stopAt}.`);

  const inits = new Map<string, string | undefined>();
  const findInit = (folder: string): string | undefined => {
    if (!inits.has(folder)) inits.set(folder, INIT_FILES.map((name) => join(folder, name)).find(existsSync));
    return inits.get(folder);
  };

  const selected = paths
    .map((absolutePath) => ({ absolutePath, markers: readMarkers(absolutePath) }))
    .sort((a, b) => (a.markers.group ?? -1) - (b.markers.group ?? -1))
    .slice(startFrom - 1, stopAt)
    .filter((_, position) => !shard || position % shard.count === shard.index - 1);

  const planned: PlannedFile[] = [];
  for (const { absolutePath, markers } of selected) {
    const path = absolutePath === STANDARD_INPUT ? absolutePath : relative(cwd, absolutePath).split(sep).join('/');
    const init = isTapSource(absolutePath) ? undefined : findInit(dirname(absolutePath));
    for (const runtime of markers.runtimes.length > 0
      ? markers.runtimes
      : ([options.web ? 'chromium' : 'node'] as const)) {
      planned.push({
        file: { id: planned.length + 1, path, runtime },
        absolutePath,
        init: init === absolutePath ? undefined : init,
        group: markers.group,
        skip: markers.nonCi && options.ci ? 'it is marked .nonci and CI is set' : undefined,
      });
    }
  }
  return planned;
}
