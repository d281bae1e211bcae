import { type ProtocolMessage, ProtocolParser } from '../../ts_tapbundle_protocol/index.js';

export function parseLines(lines: string[]): ProtocolMessage[] {
  const parser = new ProtocolParser();
  return [...lines.flatMap((line) => parser.parseLine(line)), ...parser.end()];
}
