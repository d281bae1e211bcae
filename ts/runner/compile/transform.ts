import { dirname, extname } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Loader, Message, TransformFailure, TransformOptions, TransformResult } from 'esbuild';
import type { Failure } from '../events.js';
import { loadEsbuild } from './load-esbuild.js';
import type { ModuleFormat } from './project.js';

/** A place in compiled code that the linker has to look at. `start` and `end` enclose the text it may replace. */
export interface Reference {
  kind: 'static' | 'dynamic' | 'require' | 'meta';
  /** Absent for `import.meta` and for a computed specifier. */
  specifier?: string;
  start: number;
  end: number;
  /** Where the whole import ends, attributes and closing bracket included. */
  outerEnd: number;
}

/** One module as JavaScript, with its imports still as written. */
export interface Transformed {
  /** Absent for plain CommonJS, which Node loads as it is. */
  code?: string;
  mappings: string;
  references: Reference[];
  topLevelAwait: boolean;
}

export interface TransformInput {
  path: string;
  source: string;
  format: ModuleFormat;
  compilerOptions?: object;
}

/** A module that does not compile. */
export class CompileError extends Error {
  constructor(readonly failures: Failure[]) {
    super(failures[0].message);
  }
}

type Lexer = typeof import('es-module-lexer');

const LOADERS: Record<string, Loader> = {
  '.ts': 'ts',
  '.mts': 'ts',
  '.cts': 'ts',
  '.tsx': 'tsx',
  '.jsx': 'jsx',
  '.json': 'json',
};
const REQUIRE_CALL = /\brequire\d*(?:\.resolve)?\((?:"([^"\\\n]*)"\))?/g;
const AWAIT_IN_CJS = 'Top-level await needs an ES module. Add "type": "module" to package.json, or name the file .mts.';

/** Turns one of esbuild's messages into a failure at its place in `path`. */
export function toFailure({ text, location }: Message, path: string): Failure {
  const message = /^Top-level await.*"cjs"/.test(text) ? AWAIT_IN_CJS : text;
  if (!location) return { message };
  // esbuild counts a column in UTF-8 bytes.
  const column = Buffer.from(location.lineText).subarray(0, location.column).toString().length + 1;
  const name = text.startsWith('Could not resolve') ? 'Error' : 'SyntaxError';
  return { name, message, location: { file: path, line: location.line, column } };
}

async function runEsbuild(
  { path, source, format, compilerOptions }: TransformInput,
  allowAwait: boolean,
): Promise<TransformResult> {
  const options: TransformOptions = {
    loader: LOADERS[extname(path)] ?? 'js',
    // JSX for development records the name. Like tsx, we hide the endings that would change what a default import means.
    sourcefile: path.replace(/\.[cm]ts$/, '.ts').replace(/\.mjs$/, '.js'),
    target: `node${process.versions.node}`,
    sourcemap: 'external',
    sourcesContent: false,
    keepNames: true,
    format,
    tsconfigRaw: compilerOptions ? { compilerOptions } : undefined,
    supported: { 'top-level-await': allowAwait },
  };
  if (format === 'cjs') {
    const meta = { url: pathToFileURL(path).href, dirname: dirname(path), filename: path };
    // The inner function lets a module declare its own `__dirname` or `require`.
    Object.assign(options, {
      platform: 'node',
      banner: `const __importMeta$=${JSON.stringify(meta)};(()=>{`,
      footer: '})()',
      define: { 'import.meta': '__importMeta$' },
    });
  }
  return loadEsbuild().transform(source.replace(/^#!.*/, ''), options);
}

async function loadLexer(): Promise<Lexer> {
  const lexer = await import('es-module-lexer');
  await lexer.init();
  return lexer;
}

/** Compiles one module as tsx would, and finds its imports. */
export async function transform(input: TransformInput): Promise<Transformed> {
  let topLevelAwait = false;
  const compiling = runEsbuild(input, false)
    .catch((error: TransformFailure) => {
      // esbuild says that a module awaits at its top level only by refusing it.
      topLevelAwait = error.errors?.some(({ text }) => text.startsWith('Top-level await'));
      return topLevelAwait ? runEsbuild(input, true) : Promise.reject(error);
    })
    .catch((error: TransformFailure) => {
      throw error.errors
        ? new CompileError(error.errors.slice(0, 5).map((message) => toFailure(message, input.path)))
        : error;
    });

  const [{ code, map }, lexer] = await Promise.all([compiling, loadLexer()]);
  const references: Reference[] = lexer.parse(code)[0].map((found) => {
    const span = { start: found.start, end: found.end, outerEnd: found.importEnd };
    if (found.type === 'import-meta') return { kind: 'meta', ...span };
    if (found.type === 'dynamic')
      return { kind: 'dynamic', specifier: found.glob ? undefined : found.specifier, ...span };
    return { kind: 'static', specifier: found.specifier, ...span, start: found.start - 1, end: found.end + 1 };
  });
  if (input.format === 'cjs' || code.includes('createRequire')) {
    for (const { 0: call, 1: specifier, index } of code.matchAll(REQUIRE_CALL)) {
      references.push({
        kind: 'require',
        specifier,
        start: index,
        end: index + call.length,
        outerEnd: index + call.length,
      });
    }
  }
  const isPlain = input.format === 'cjs' && /\.c?js$/.test(input.path) && !usesModuleSyntax(lexer, input.source);
  return { code: isPlain ? undefined : code, mappings: JSON.parse(map).mappings, references, topLevelAwait };
}

function usesModuleSyntax(lexer: Lexer, source: string): boolean {
  try {
    return lexer.parse(source)[3];
  } catch {
    return true;
  }
}
