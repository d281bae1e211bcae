import { createReadStream } from 'node:fs';
import { extname } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { decodeText } from '../../../text/index.js';
import { sourceError } from './source-error.js';

const MAX_BYTES = 2 ** 20;

/** Each keeps the file's text out of its errors, where the libraries would quote it. */
const PARSERS = new Map<string, (text: string, file: string) => Promise<unknown>>([
  ['.json', parseJson],
  ['.yaml', parseYaml],
  ['.yml', parseYaml],
  ['.toml', parseToml],
]);

/** What text copied from a page brings along, and no parser's message points at. */
const PASTE_MARKS: [RegExp, string][] = [
  [/^```/, 'remove the ``` lines around the settings'],
  [/^[^#"'\u00a0]*(?:"\w+"[ :]*)?\u00a0/, 'replace the no-break space with a plain one'],
];

const READ_PROBLEMS: Record<string, string> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder, not a file',
  EACCES: 'this user may not read it',
};

/** The data in a config file, whose extension names its format. */
export async function parseFile(file: string): Promise<unknown> {
  const bytes = await buffer(createReadStream(file, { end: MAX_BYTES })).catch((error: NodeJS.ErrnoException) => {
    throw sourceError(file, READ_PROBLEMS[error.code ?? ''] ?? error.message);
  });
  const parse = PARSERS.get(extname(file).toLowerCase());
  if (!parse) throw sourceError(file, `its name must end in one of ${[...PARSERS.keys()].join(', ')}`);
  if (bytes.length > MAX_BYTES) throw sourceError(file, 'a config file may have at most 1 MiB');
  const text = decodeText(bytes).replace(/\r+\n?/g, '\n');
  // A comment in another encoding does no harm.
  const undecoded = text.search(/^(?![ \t]*#).*[\ufffd\0]/m);
  if (undecoded >= 0) throw sourceError(file, 'this is not UTF-8 or UTF-16; save it as UTF-8', lineAt(text, undecoded));
  if (text.trim() === '') throw sourceError(file, 'the file is empty');
  return parse(text, file).catch((error: unknown) => {
    const lines = text.split('\n');
    for (const [look, cause] of PASTE_MARKS) {
      const at = lines.findIndex((line) => look.test(line));
      if (at >= 0) throw sourceError(file, cause, at + 1);
    }
    throw error;
  });
}

function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split('\n').length;
}

async function parseJson(text: string, file: string): Promise<unknown> {
  // JSON is YAML, and that parser tells what JSON.parse does not: a repeated key, and the place of every mistake.
  const { errors } = (await import('yaml')).parseDocument(text, { schema: 'json', prettyErrors: false });
  const repeated = errors.find((error) => error.code === 'DUPLICATE_KEY');
  if (repeated) throw sourceError(file, 'a key is given twice', lineAt(text, repeated.pos[0]));
  try {
    return JSON.parse(text);
  } catch (error) {
    const { message } = error as SyntaxError;
    const place = /^(.*?)(?: in JSON)? at position (\d+)/.exec(message);
    const outsideStrings = text.replace(/"(?:[^"\\\n]|\\.)*"/g, (literal) => '"'.repeat(literal.length));
    const habit = /,\s*[\]}]|\/[/*]|#/.exec(outsideStrings);
    const offset = habit?.index ?? (place ? Number(place[2]) : errors[0]?.pos[0]);
    const cause = habit
      ? `JSON allows no ${habit[0][0] === ',' ? 'comma after the last entry' : 'comments; YAML and TOML do'}`
      : `this is not valid JSON: ${place?.[1] ?? 'a value is missing, or is not in double quotes'}`;
    throw sourceError(file, cause, offset === undefined ? undefined : lineAt(text, offset));
  }
}

async function parseYaml(text: string, file: string): Promise<unknown> {
  // Every scalar stays text until its setting is known, so that a key such as 0123 or 1e5 is kept as it was written.
  const options = { schema: 'failsafe', customTags: ['null' as const], merge: true, prettyErrors: false };
  const document = (await import('yaml')).parseDocument(text, options);
  const [mistake] = [...document.errors, ...document.warnings];
  if (mistake) {
    const quotesText = /^(TAG_|BAD_DQ|UNEXPECTED_TOKEN|BAD_SCALAR_START)/.test(mistake.code);
    const cause = quotesText ? 'check the quotes, escapes and indentation' : mistake.message;
    throw sourceError(file, `this is not valid YAML: ${cause}`, lineAt(text, mistake.pos[0]));
  }
  try {
    return document.toJS();
  } catch {
    throw sourceError(file, 'an alias is unknown or used too often; put a value that begins with * in quotes');
  }
}

async function parseToml(text: string, file: string): Promise<unknown> {
  const { parse, TomlError } = await import('smol-toml');
  try {
    return parse(text);
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const cause = error.message.split('\n')[0].replace('Invalid TOML document', 'this is not valid TOML');
    throw sourceError(file, cause, error.line);
  }
}
