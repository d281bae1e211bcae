import type { Directive, TestResult } from './messages.js';
import { checkMetadata, readMetadata } from './payloads.js';
import { decodeField, MARKER_END, MARKER_START, unescapeText } from './syntax.js';

/** A pass must stand as a word of its own. A failure counts with punctuation after it too, as in `not ok: why`. */
const VERDICT = /^(?:(not ok)\b|ok(?=[ \t]|$))(?:[ \t]+(\d+)(?=[ \t]|$))?/;
const DIRECTIVE = /^#\s*(skip|todo)\S*/i;
const MAX_MARKERS = 8;

/** Reads an `ok` or `not ok` line that has lost its indentation. Any other line yields undefined. */
export function parseTestLine(line: string): TestResult | undefined {
  const verdict = VERDICT.exec(line);
  if (!verdict) return undefined;
  const { text, markers } = splitMarkers(line.slice(verdict[0].length));
  const { description, directive } = splitDirective(text, !verdict[1]);
  const result: TestResult = {
    ok: !verdict[1],
    description: unescapeText(description.trim().replace(/^-(\s+|$)/, '')),
  };
  if (verdict[2]) result.testNumber = Number(verdict[2]);
  if (directive) result.directive = directive;
  for (const body of markers) applyMarker(result, body);
  return result;
}

function splitMarkers(rest: string): { text: string; markers: string[] } {
  const markers: string[] = [];
  let text = rest.trimEnd();
  while (markers.length < MAX_MARKERS && text.endsWith(MARKER_END)) {
    const start = text.lastIndexOf(MARKER_START);
    if (start < 0) break;
    markers.unshift(text.slice(start + MARKER_START.length, -MARKER_END.length));
    text = text.slice(0, start).trimEnd();
  }
  return { text, markers };
}

/**
 * A directive follows the first unescaped `#` that has whitespace on both sides. TAP 14 lets a reader take `#skip` too.
 * We do on a passing line only, since a failing test named `shows #todo-list` must not be excused.
 */
function splitDirective(text: string, isPassing: boolean): { description: string; directive?: Directive } {
  for (let index = 0; index < text.length; index++) {
    if (text[index] === '\\') index++;
    else if (text[index] === '#' && /[\s\\]/.test(text[index - 1])) {
      const isSpaced = /\s/.test(text[index + 1] ?? '');
      const match = isSpaced || isPassing ? DIRECTIVE.exec(text.slice(index)) : null;
      if (!match && isSpaced) break;
      if (!match) continue;
      const type = match[1].toLowerCase() === 'skip' ? 'skip' : 'todo';
      const reason = unescapeText(text.slice(index + match[0].length).trim());
      return { description: text.slice(0, index), directive: reason ? { type, reason } : { type } };
    }
  }
  return { description: text };
}

/** A marker adds detail. It never changes the verdict that a reader of plain TAP would reach. */
function applyMarker(result: TestResult, body: string): void {
  if (body.startsWith('SKIP:') || body.startsWith('TODO:')) {
    if (result.directive && body.length > 5) result.directive.reason ??= body.slice(5);
    return;
  }
  const metadata = body.startsWith('META:') ? readMetadata(body.slice(5)) : applyFields(result, body);
  if (metadata && Object.keys(metadata).length > 0) result.metadata = { ...result.metadata, ...metadata };
}

function applyFields(result: TestResult, body: string): TestResult['metadata'] {
  const entries: [string, unknown][] = [];
  for (const field of body.split(',')) {
    const colon = field.indexOf(':');
    if (colon < 1) continue;
    const key = field.slice(0, colon);
    const value = decodeField(field.slice(colon + 1));
    if (key === 'name') result.description = value;
    else if (key !== 'reason') entries.push([key, value && Number.isFinite(Number(value)) ? Number(value) : value]);
    else if (result.directive) result.directive.reason = value;
  }
  return checkMetadata(Object.fromEntries(entries));
}
