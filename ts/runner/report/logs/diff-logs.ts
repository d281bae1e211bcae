import { closeSync, openSync, readSync } from 'node:fs';
import { StringDecoder } from 'node:string_decoder';
import { diffArrays } from 'diff';

const CHUNK_BYTES = 64 * 1024;
/** A longer line is compared in pieces of this many characters. */
const MAX_LINE = 64 * 1024;
/** How much of each log is compared, from the first difference on. */
const WINDOW = { lines: 2000, characters: 1024 * 1024 };
const CONTEXT_LINES = 3;
const TIMING = /(?<![\w.])\d+(?:\.\d+)? ?(?:[mµn]?s)\b|(?<=duration_ms:? |time[:=])\d+(?:\.\d+)?/g;

const isSame = (a: string, b: string): boolean => a === b || a.replace(TIMING, '0') === b.replace(TIMING, '0');

function* readLines(path: string): Generator<string, undefined> {
  const descriptor = openSync(path, 'r');
  try {
    const chunk = Buffer.alloc(CHUNK_BYTES);
    const decoder = new StringDecoder();
    let rest = '';
    for (let size = readSync(descriptor, chunk); size > 0; size = readSync(descriptor, chunk)) {
      const lines = (rest + decoder.write(chunk.subarray(0, size))).split('\n');
      for (const [index, line] of lines.entries()) {
        for (rest = line; rest.length > MAX_LINE; rest = rest.slice(MAX_LINE)) yield rest.slice(0, MAX_LINE);
        if (index < lines.length - 1) yield rest;
      }
    }
    if (rest) yield rest;
  } finally {
    closeSync(descriptor);
  }
}

function takeWindow(first: string | undefined, source: Iterator<string, undefined>): { lines: string[]; cut: boolean } {
  const lines: string[] = [];
  let length = 0;
  for (let line = first; line !== undefined; line = source.next().value) {
    if (lines.length === WINDOW.lines || length > WINDOW.characters) return { lines, cut: true };
    lines.push(line);
    length += line.length;
  }
  return { lines, cut: false };
}

function renderChanges(before: string[], after: string[]): string[] {
  const keys = (lines: string[]): string[] => lines.map((line) => line.replace(TIMING, '0'));
  let inBefore = 0;
  let inAfter = 0;
  return diffArrays(keys(before), keys(after)).flatMap(({ added, removed, count }) => {
    if (!added) inBefore += count;
    if (removed) return before.slice(inBefore - count, inBefore).map((line) => `- ${line}`);
    inAfter += count;
    const lines = after.slice(inAfter - count, inAfter).map((line) => `${added ? '+' : ' '} ${line}`);
    if (added || count <= 2 * CONTEXT_LINES) return lines;
    return [...lines.slice(0, CONTEXT_LINES), '…', ...lines.slice(-CONTEXT_LINES)];
  });
}

/** Says how two logs of any size differ, in bounded memory. Logs that differ only in timings yield undefined. */
export function diffLogs(previousPath: string, currentPath: string): string | undefined {
  const previous = readLines(previousPath);
  const current = readLines(currentPath);
  try {
    for (let number = 1; ; number++) {
      const [a, b] = [previous.next().value, current.next().value];
      if (a === undefined && b === undefined) return undefined;
      if (a !== undefined && b !== undefined && isSame(a, b)) continue;
      const [before, after] = [takeWindow(a, previous), takeWindow(b, current)];
      return [
        `From line ${number}: - last run, + this run`,
        ...renderChanges(before.lines, after.lines),
        ...(before.cut || after.cut ? ['… the rest of the logs was not compared'] : []),
        '',
      ].join('\n');
    }
  } finally {
    previous.return(undefined);
    current.return(undefined);
  }
}
