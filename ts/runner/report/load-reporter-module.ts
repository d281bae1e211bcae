import { statSync } from 'node:fs';
import { isAbsolute, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { resolve as resolveImport } from 'import-meta-resolve';
import type { Reporter } from '../events.js';
import { UsageError } from '../usage-error.js';
import type { ReporterContext } from './reporter-context.js';

interface Exports {
  default?: unknown;
  usesStdout?: unknown;
}

export interface ReporterModule {
  usesStdout: boolean;
  create(context: ReporterContext): Promise<Reporter>;
}

/** Each import through tsx adds loader hooks for good, so watch mode must not repeat it. */
const loaded = new Map<string, Exports>();

const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));
const isReporter = (value: unknown): value is Reporter => typeof Object(value).onEvent === 'function';

function locate(name: string, cwd: string, builtIn: string[]): string {
  const path = resolve(cwd, name);
  let cause = '';
  try {
    if (statSync(path, { throwIfNoEntry: false })?.isFile()) return pathToFileURL(path).href;
    if (!name.startsWith('.') && !isAbsolute(name))
      return resolveImport(name, pathToFileURL(join(cwd, 'package.json')).href);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_MODULE_NOT_FOUND') cause = ` (${messageOf(error)})`;
  }
  throw new UsageError(
    `There is no reporter ${name}${cause}. Name one of ${builtIn.toSorted().join(', ')}, a file or an installed package.`,
  );
}

async function importModule(url: string): Promise<Exports> {
  const exports: Exports = /\.(?:[cm]?ts|tsx)$/i.test(url)
    ? await (await import('tsx/esm/api')).tsImport(url, import.meta.url)
    : await import(url);
  // CommonJS that was compiled from an ES module has its exports one level down.
  const inner: Exports = Object(exports.default);
  return 'default' in inner && !isReporter(inner) ? inner : exports;
}

function instantiate(source: unknown, context: ReporterContext): unknown {
  if (typeof source !== 'function') return source;
  const isClass = isReporter(source.prototype) || /^class\b/.test(Function.prototype.toString.call(source));
  return isClass ? Reflect.construct(source, [context]) : source(context);
}

/** Loads a user's reporter from a path or a package. Whatever is wrong with it becomes a `UsageError`. */
export async function loadReporterModule(
  name: string,
  { cwd, hasFile, builtIn }: { cwd: string; hasFile: boolean; builtIn: string[] },
): Promise<ReporterModule> {
  const attempt = async <Result>(verb: string, work: () => Result): Promise<Awaited<Result>> => {
    try {
      return await work();
    } catch (error) {
      throw new UsageError(`The reporter ${name} failed to ${verb}: ${messageOf(error)}`);
    }
  };
  const url = locate(name, cwd, builtIn);
  const exports = loaded.get(url) ?? (await attempt('load', () => importModule(url)));
  loaded.set(url, exports);
  const source = exports.default;
  if (hasFile && isReporter(source)) {
    throw new UsageError(
      `The reporter ${name} is a plain object, so it cannot be handed a file. Export a class or a function that takes { write }.`,
    );
  }
  return {
    usesStdout: (exports.usesStdout ?? Object(source).usesStdout) !== false,
    create: async (context) => {
      const reporter = await attempt('start', () => instantiate(source, context));
      if (isReporter(reporter)) return reporter;
      throw new UsageError(
        `The reporter ${name} has no ${source === undefined ? 'default export' : 'onEvent method'}. Its default export must be an object with onEvent(event), or a class or function that makes one.`,
      );
    },
  };
}
