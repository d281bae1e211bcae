import { lineStarts } from './line-starts.js';
import type { ToOffset } from './place-probes.js';

/** Offsets in a script whose text is known. esbuild maps a statement from the spaces before it, which V8 leaves out. */
export function textOffsets(text: string): ToOffset {
  const starts = lineStarts(text);
  return (line, column) => {
    let offset = starts[line] + column;
    while (text[offset] === ' ') offset++;
    return offset;
  };
}
