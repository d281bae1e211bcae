import { basename } from 'node:path';
import type { RuntimeName } from '../events.js';

/** What the dotted parts of a test file's name ask for. */
export interface FileMarkers {
  /** Empty when the name picks none. */
  runtimes: RuntimeName[];
  nonCi: boolean;
  /** The N of `.para__N`. */
  group?: number;
}

/** The path that stands for standard input. */
export const STANDARD_INPUT = '-';

/** Whether a path holds TAP to read, rather than code to run. */
export function isTapSource(path: string): boolean {
  return path === STANDARD_INPUT || /\.tap$/i.test(path);
}

const RUNTIMES = new Map<string, RuntimeName[]>([
  ['node', ['node']],
  ['browser', ['chromium']],
  ['chromium', ['chromium']],
  ['chrome', ['chromium']],
  ['both', ['node', 'chromium']],
  ['deno', ['deno']],
  ['bun', ['bun']],
  ['all', ['node', 'chromium', 'deno', 'bun']],
]);

/** Reads the markers between a file's first name part and its extension, so `browser.test.ts` has none. */
export function readMarkers(path: string): FileMarkers {
  if (isTapSource(path)) return { runtimes: ['tap'], nonCi: false };
  const markers: FileMarkers = { runtimes: [], nonCi: false };
  for (const part of basename(path).toLowerCase().split('.').slice(1, -1)) {
    const listed = part.split('+').map((name) => RUNTIMES.get(name));
    const group = /^para__(\d+)$/.exec(part);
    if (listed.every((runtimes) => runtimes !== undefined)) {
      markers.runtimes = [...new Set([...markers.runtimes, ...listed.flat()])];
    } else if (part === 'nonci') markers.nonCi = true;
    else if (group) markers.group = Number(group[1]);
  }
  return markers;
}
