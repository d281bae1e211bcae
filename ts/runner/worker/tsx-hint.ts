import { send } from './channel.js';
import { Frame } from './frames.js';

const HINT =
  'A package seems to import a TypeScript file by itself. If that made this file fail, run tstest with --tsx.';
/** Node's words for a TypeScript file that it cannot load. Later versions try, and stop at syntax that is more than types. */
const REFUSAL = /Unknown file extension "\.(?:[cm]?ts|[jt]sx)"|not supported in strip-only mode/;
let hinted = false;

/** Warns, once, when the heading of a stack says that a source reached Node uncompiled. */
export function hintAtTsx(heading: unknown): void {
  if (hinted || typeof heading !== 'string' || !REFUSAL.test(heading)) return;
  hinted = true;
  send(Frame.warning, HINT);
}
