import type { Plan, ProtocolMessage } from './messages.js';
import { parseTestLine } from './parse-test-line.js';
import { readEvent, readMetadata } from './payloads.js';
import { MARKER_END, MARKER_START, unescapeText } from './syntax.js';

type Reader = (match: RegExpExecArray, rest: string) => ProtocolMessage | undefined;

/** Each pattern matches the start of a line; its reader gets the rest. */
const STATEMENTS: [RegExp, Reader][] = [
  [/^#[ \t]?/, (_, rest) => ({ type: 'comment', content: rest })],
  [/^TAP version (\d+)$/i, (match) => ({ type: 'version', content: Number(match[1]) })],
  [/^(\d+)\.\.(\d+)[ \t]*(?:#|$)/, (match, rest) => ({ type: 'plan', content: toPlan(match, rest) })],
  [/^bail out!/i, (_, rest) => ({ type: 'bailout', content: unescapeText(rest.trim()) })],
  [/^pragma ([+-])([\w-]+)$/, (match) => ({ type: 'pragma', content: { name: match[2], enabled: match[1] === '+' } })],
  [new RegExp(`^${MARKER_START}(PROTOCOL|META|EVENT):`), (match, rest) => readMarkerLine(match[1], rest)],
];

/** Reads a line that stands alone and has lost its indentation. One that is not TAP yields undefined. */
export function parseStatement(line: string): ProtocolMessage | undefined {
  const test = parseTestLine(line);
  if (test) return { type: 'test', content: test };
  for (const [pattern, read] of STATEMENTS) {
    const match = pattern.exec(line);
    if (match) return read(match, line.slice(match[0].length));
  }
  return undefined;
}

function toPlan(match: RegExpExecArray, comment: string): Plan {
  const plan: Plan = { start: Number(match[1]), end: Number(match[2]) };
  if (plan.end === 0 && match[0].endsWith('#')) plan.skip = unescapeText(comment.trim().replace(/^skip\S*\s*/i, ''));
  return plan;
}

function readMarkerLine(kind: string, rest: string): ProtocolMessage | undefined {
  if (!rest.endsWith(MARKER_END)) return undefined;
  const body = rest.slice(0, -MARKER_END.length);
  if (kind === 'PROTOCOL') return { type: 'protocol', content: body };
  if (kind === 'META') {
    const content = readMetadata(body);
    return content && { type: 'metadata', content };
  }
  const content = readEvent(body);
  return content && { type: 'event', content };
}
