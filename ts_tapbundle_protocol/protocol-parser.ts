import type { ProtocolMessage } from './messages.js';
import { parseStatement } from './parse-statement.js';
import { readErrorReport, readSnapshot } from './payloads.js';
import { MARKER_START, MAX_BLOCK_LENGTH, marker } from './syntax.js';

const SUBTEST_INDENT = 4;
const YAML_INDENT = 2;
const MAX_BLOCK_LINES = 200_000;

interface Block {
  kind: 'ERROR' | 'SNAPSHOT' | 'YAML';
  depth: number;
  lines: string[];
  length: number;
  /** Lines past the limits were dropped. */
  isCut: boolean;
}

const BLOCK_OPENERS = new Map<string, Block['kind']>([
  [marker('ERROR'), 'ERROR'],
  [marker('SNAPSHOT'), 'SNAPSHOT'],
]);

/**
 * Reads TAP 13 and 14 with the ⟦TSTEST:…⟧ extension, a line at a time. It reports what was said and leaves the
 * verdict to its caller. It never throws, and never changes a message that it has returned.
 */
export class ProtocolParser {
  #isFirstLine = true;
  #block: Block | undefined;
  /** The depth of the test that a YAML block starting now would belong to. */
  #openTestDepth: number | undefined;

  /** Takes one line, with or without its line end. Lines of a block yield nothing until the block ends. */
  parseLine(rawLine: string): ProtocolMessage[] {
    let line = rawLine.endsWith('\n') ? rawLine.slice(0, -1) : rawLine;
    if (line.endsWith('\r')) line = line.slice(0, -1);
    if (this.#isFirstLine && line.startsWith('\ufeff')) line = line.slice(1);
    this.#isFirstLine = false;

    let indent = 0;
    while (line[indent] === ' ') indent++;
    const text = line.slice(indent).trimEnd();
    const block = this.#block;
    if (!block) return this.#readOutsideBlock(line, indent, text);

    const isYaml = block.kind === 'YAML';
    const blockIndent = block.depth * SUBTEST_INDENT + (isYaml ? YAML_INDENT : 0);
    if (isYaml ? text === '...' && indent === blockIndent : text === marker(`/${block.kind}`)) {
      this.#block = undefined;
      return [atDepth(readClosedBlock(block), block.depth)];
    }
    // A block that lost its end must not swallow the results after it.
    const isOutside = isYaml
      ? text !== '' && indent < blockIndent
      : text.startsWith(MARKER_START) || parseStatement(text);
    if (isOutside) return [...this.end(), ...this.#readOutsideBlock(line, indent, text)];

    block.length += line.length + 1;
    block.isCut ||= block.length > MAX_BLOCK_LENGTH || block.lines.length >= MAX_BLOCK_LINES;
    if (!block.isCut) block.lines.push(line);
    return [];
  }

  /** Gives up on a block that is still open. A YAML block becomes output; any other is an error of the file. */
  end(): ProtocolMessage[] {
    const block = this.#block;
    this.#block = undefined;
    if (!block) return [];
    if (block.kind !== 'YAML') return [atDepth(damaged(block, 'was never closed'), block.depth)];
    const opener = `${' '.repeat(block.depth * SUBTEST_INDENT + YAML_INDENT)}---`;
    return [opener, ...block.lines].map((content) => ({ type: 'output', content }));
  }

  #readOutsideBlock(line: string, indent: number, text: string): ProtocolMessage[] {
    const depth = Math.floor(indent / SUBTEST_INDENT);
    const offset = indent % SUBTEST_INDENT;
    const opensYaml = text === '---' && offset === YAML_INDENT && depth === this.#openTestDepth;
    const kind = opensYaml ? 'YAML' : offset === 0 && BLOCK_OPENERS.get(text);
    if (kind) {
      this.#block = { kind, depth, lines: [], length: 0, isCut: false };
      if (opensYaml) this.#openTestDepth = undefined;
      return [];
    }
    // A comment may follow any whitespace, tabs included.
    const unindented = text.trimStart();
    const statement = unindented.startsWith('#') ? unindented : offset === 0 ? text : undefined;
    const message = statement === undefined ? undefined : parseStatement(statement);
    if (message?.type === 'test') this.#openTestDepth = depth;
    else if (text !== '' && message?.type !== 'comment' && message?.type !== 'metadata')
      this.#openTestDepth = undefined;
    return [message ? atDepth(message, depth) : { type: 'output', content: line }];
  }
}

function readClosedBlock(block: Block): ProtocolMessage {
  if (block.kind === 'YAML') {
    const lines = block.lines.map((line) => line.slice(block.depth * SUBTEST_INDENT + YAML_INDENT));
    if (block.isCut) lines.push('# The rest of this block was too long to keep.');
    return { type: 'yaml', content: lines.join('\n') };
  }
  if (block.isCut) return damaged(block, `is over ${MAX_BLOCK_LENGTH} characters or ${MAX_BLOCK_LINES} lines long`);
  const json = block.lines.join('\n');
  if (block.kind === 'ERROR') {
    const content = readErrorReport(json);
    if (content) return { type: 'error', content };
  } else {
    const content = readSnapshot(json);
    if (content) return { type: 'snapshot', content };
  }
  return damaged(block, 'does not hold the JSON that the protocol describes');
}

function damaged(block: Block, problem: string): ProtocolMessage {
  const start = block.lines.slice(0, 10).map((line) => line.slice(0, 200));
  const message = `A ${marker(block.kind)} block ${problem}.${start.length > 0 ? ` It begins:\n${start.join('\n')}` : ''}`;
  return { type: 'error', content: { error: { name: 'ProtocolError', message } } };
}

function atDepth(message: ProtocolMessage, depth: number): ProtocolMessage {
  return depth > 0 ? { ...message, depth } : message;
}
