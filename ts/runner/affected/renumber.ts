import type { PlannedFile } from '../discover/plan-files.js';

/** Gives a selection from a plan the ids of a run of its own, which count from 1. */
export function renumber(files: PlannedFile[]): PlannedFile[] {
  return files.map((planned, position) => ({ ...planned, file: { ...planned.file, id: position + 1 } }));
}
