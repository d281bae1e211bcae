import { parse, TomlError } from 'smol-toml';
import { configError } from './config-error.js';
import { type Statement, scanToml } from './scan-toml.js';

/** Slips that people make, by the look of the line. The first that fits gives the advice. */
const SLIPS: [RegExp, string][] = [
  [/^\s*```/, 'Remove the ``` lines, which were copied from a page'],
  [/[\u2018\u2019\u201c-\u201e]/, 'Use straight quotes (") in place of curly ones'],
  [/[^\S \t\r]|[\u200b-\u200d\u2060]/, 'Replace the no-break or invisible character on this line with a plain space'],
  [/^\s*(;|\/\/)/, 'A comment starts with #'],
  [/^\s*\[profile\s+[^\s.]/i, 'Write a profile as [profile.NAME]; "s3cli config import aws" reads AWS\'s files'],
  [/^[^=]*=\s*"[^"]*\\/, 'Between double quotes, write each \\ as \\\\, or use single quotes'],
  [/^[^=]*=\s*(?!(?:true|false|\d+)\s*$)[^\s"'[{]/, 'Put the value in double quotes'],
  [/^[^=[]*:/, 'Write a setting as name = "value"'],
];

/** Integers are bigints. An error names the line and never quotes it, since it may hold a secret. */
export function parseToml(text: string, file: string): Record<string, unknown> {
  try {
    return parse(text, { integersAsBigInt: true, maxDepth: 32 });
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const line = text.split('\n')[error.line - 1] ?? '';
    const cause = error.message.split('\n')[0].replace('Invalid TOML document: ', '');
    const help = SLIPS.find(([look]) => look.test(line.slice(0, 1000)))?.[1] ?? 'Correct this line';
    throw configError('The config file is not valid TOML', help, { File: file, Line: `${error.line}`, Cause: cause });
  }
}

export function statementsOf(text: string): Statement[] {
  return scanToml(text, (quoted) => String(parse(`key = ${quoted}`).key));
}
