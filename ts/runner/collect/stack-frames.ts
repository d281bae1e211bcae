import { isAbsolute, join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Failure, SourceLocation } from '../events.js';
import { kitDist, kitRoot } from '../kit.js';

export interface StackFrame extends SourceLocation {
  /** The function, when it has a name. */
  name?: string;
}

const FRAME = /^\s+at (?:async )?(?:(.+?) \((?=\/|file:|[A-Za-z]:\\|\\\\))?(.+):(\d+):(\d+)\)?$/;
const OUR_FOLDERS = [kitDist, ...['tap', 'expect'].map((name) => join(kitRoot, 'ts_tapbundle', name))];

/** The frames of a stack that lie in files, innermost first, without those of Node and of the test framework. */
export function readFrames(stack = ''): StackFrame[] {
  return stack.split('\n').flatMap((text) => {
    const [, name, place, line, column] = (text.length < 4096 && FRAME.exec(text)) || [];
    const file = place?.startsWith('file://') ? toPath(place) : place;
    if (!file || !isAbsolute(file) || OUR_FOLDERS.some((folder) => file.startsWith(folder + sep))) return [];
    return [{ name, file, line: Number(line), column: Number(column) }];
  });
}

function toPath(url: string): string | undefined {
  try {
    // Deno decodes the URLs in a stack, so `#`, `?` and a lone `%` belong to the path.
    return fileURLToPath(url.replace(/[#?]|%(?![0-9a-f]{2})/gi, encodeURIComponent));
  } catch {
    return undefined;
  }
}

/** Adds the innermost place in the project's own code. */
export function withLocation(failure: Failure): Failure {
  const frame = readFrames(failure.stack).find(({ file }) => !file.includes(`${sep}node_modules${sep}`));
  if (failure.location || !frame) return failure;
  return { ...failure, location: { file: frame.file, line: frame.line, column: frame.column } };
}
