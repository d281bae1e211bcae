import { readFileSync, statSync } from 'node:fs';
import { isAbsolute, relative, sep } from 'node:path';
import { decodeText, printable } from '../../text/index.js';
import { readFrames } from '../collect/stack-frames.js';
import type { Failure, SourceLocation } from '../events.js';
import type { Colors } from './colors.js';
import { renderDiff } from './render-diff.js';

const MAX_MESSAGE_LINES = 100;
const MAX_FRAMES = 6;
const MAX_SOURCE_BYTES = 8 * 1024 * 1024;
const MAX_SOURCE_COLUMNS = 200;

/** A path as the user would type it: relative when it lies in the working folder. */
export function showPath(file: string, cwd: string): string {
  const path = relative(cwd, file);
  return path.startsWith(`..${sep}`) || isAbsolute(path) ? file : path.split(sep).join('/');
}

function showPlace({ file, line, column }: SourceLocation, cwd: string): string {
  return printable(`${showPath(file, cwd)}:${line}:${column}`);
}

function renderSourceLine({ file, line, column }: SourceLocation, colors: Colors): string[] {
  let text: string | undefined;
  try {
    const stats = statSync(file);
    if (stats.isFile() && stats.size < MAX_SOURCE_BYTES)
      text = decodeText(readFileSync(file)).split(/\r\n?|\n/)[line - 1];
  } catch {
    // The place is worth showing without its line.
  }
  if (!text?.trim() || text.length > MAX_SOURCE_COLUMNS) return [];
  const show = (part: string): string => printable(part.replaceAll('\t', '  '));
  const gutter = String(line);
  return [
    `${colors.dim(`${gutter} |`)} ${show(text)}`,
    `${colors.dim(`${' '.repeat(gutter.length)} |`)} ${' '.repeat(show(text.slice(0, column - 1)).length)}${colors.red('^')}`,
  ];
}

/** Draws a failure as lines: its message, the diff, the source line, the user's stack frames, and then its cause. */
export function renderFailure(failure: Failure, cwd: string, colors: Colors): string[] {
  const { name, message, expected, actual, location, cause } = failure;
  const heading = name && name !== 'AssertionError' ? `${name}: ${message}` : message;
  const lines = printable(heading.replaceAll('\r\n', '\n'), '\n\t').split('\n', MAX_MESSAGE_LINES).map(colors.red);
  if (expected !== undefined && actual !== undefined) lines.push(...renderDiff(expected, actual, colors));

  const frames = readFrames(failure.stack).slice(0, MAX_FRAMES);
  if (location) lines.push(...renderSourceLine(location, colors));
  if (location && !frames.some(({ file, line }) => file === location.file && line === location.line))
    frames.unshift(location);
  for (const frame of frames) {
    const place = showPlace(frame, cwd);
    lines.push(
      colors.dim(frame.name && frame.name !== '<anonymous>' ? `at ${printable(frame.name)} (${place})` : `at ${place}`),
    );
  }
  if (cause) lines.push('Caused by:', ...renderFailure(cause, cwd, colors).map((line) => `  ${line}`));
  return lines;
}
