import { configError } from '../config-error.js';
import { bareName } from '../fields.js';
import { statementsOf } from '../parse-toml.js';
import type { Statement } from '../scan-toml.js';

export type TomlValue = string | number | boolean | string[];

/** Sets the value at `path` in valid TOML, or removes it if undefined. Every other character stays as it is. */
export function editToml(text: string, path: string[], value: TomlValue | undefined): string {
  const statements = statementsOf(text);
  const shared = (statement: Statement): number => sharedParts(statement.path, path);
  const existing = statements.find((each) => each.kind === 'pair' && shared(each) === each.path.length);
  if (existing && existing.path.length < path.length) {
    throw configError('This setting is inside { }, which cannot be edited in place', 'Edit the file by hand', {
      Line: `${text.slice(0, existing.start).split('\n').length}`,
    });
  }
  if (value === undefined) {
    const doomed = statements.filter((each) => shared(each) === path.length);
    return doomed.reduceRight((rest, { start, end }) => rest.slice(0, start) + rest.slice(end), text);
  }
  if (existing) return text.slice(0, existing.valueStart) + literal(value) + text.slice(existing.valueEnd);

  const newline = text.includes('\r\n') ? '\r\n' : '\n';
  const ended = (before: string): string => (before === '' || before.endsWith('\n') ? before : before + newline);
  const tableDepth = path.length - 1;
  const last = statements.filter((each) => shared(each) >= tableDepth && each.depth <= tableDepth).at(-1);
  // Parts that the file has already keep their spelling, or they would make a second table.
  const spelled = path.map((part, index) => statements.find((each) => shared(each) > index)?.path[index] ?? part);
  if (!last) {
    const gap = text.trim() === '' || /\n\r?\n$/.test(text) ? '' : newline;
    const lines = [`[${dotted(spelled.slice(0, -1))}]`, `${dotted(spelled.slice(-1))} = ${literal(value)}`, ''];
    return ended(text) + gap + lines.join(newline);
  }
  const indent = /^[ \t]*/.exec(text.slice(last.start, last.end))?.[0];
  const line = `${indent}${dotted(spelled.slice(last.depth))} = ${literal(value)}${newline}`;
  return ended(text.slice(0, last.end)) + line + text.slice(last.end);
}

/** The names of profiles, aliases and options are exact. Ours may be in any letter case. */
function sharedParts(written: string[], path: string[]): number {
  const isExact = (index: number): boolean =>
    path[0] === 'profile' ? index === 1 || index > 2 : index > (path[0] === 'aliases' ? 0 : 1);
  const differs = path.findIndex(
    (part, index) =>
      index >= written.length ||
      (isExact(index) ? written[index] !== part : bareName(written[index]) !== bareName(part)),
  );
  return differs < 0 ? path.length : differs;
}

function dotted(parts: string[]): string {
  return parts.map((part) => (/^[\w-]+$/.test(part) ? part : literal(part))).join('.');
}

function literal(value: TomlValue): string {
  if (Array.isArray(value)) return `[${value.map(literal).join(', ')}]`;
  // TOML's escapes include JSON's. It forbids a raw DEL, and the reader takes a raw U+FFFD for a wrong encoding.
  return JSON.stringify(value).replaceAll('\x7f', '\\u007f').replaceAll('\ufffd', '\\ufffd');
}
