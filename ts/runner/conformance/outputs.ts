import { closeSync, mkdirSync, openSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { toSafeJson } from '../report/to-safe-json.js';
import { UsageError } from '../usage-error.js';
import { formatMarkdown } from './format-markdown.js';
import { formatPage } from './page/index.js';
import type { ConformanceOptions } from './parse-options.js';
import type { ConformanceReport } from './report.js';
import { withoutSecrets } from './secrets.js';

const FORMATS = {
  json: (report: ConformanceReport): string => `${toSafeJson(report)}\n`,
  markdown: formatMarkdown,
  html: formatPage,
};
const STDOUT = '-';
/** What follows a flag whose file was forgotten. One letter before a colon is a Windows drive. */
const LOOKS_LIKE_TARGET = /^[a-z][a-z\d+.-]+:|\.[cm]?[jt]sx?$/i;

export interface Outputs {
  /** Set when a format takes the terminal report's place. */
  forStdout?(report: ConformanceReport): string;
  /** Writes and closes every file, and returns a message for each that failed. */
  writeFiles(report: ConformanceReport): string[];
}

function explain(file: string, error: unknown): string {
  return `Cannot write the report ${file}: ${(error as Error).message}.`;
}

/** Opens each report's file before the run, and empties it, so that an old report never passes for this run's. */
export function openOutputs(options: ConformanceOptions): Outputs {
  const wanted = (['json', 'markdown', 'html'] as const).flatMap((name) => {
    const file = options[name];
    return file === undefined ? [] : { flag: `--${name}`, file, format: FORMATS[name] };
  });
  const taken = new Map(options.known === undefined ? [] : [[resolve(options.known), '--known']]);
  for (const { flag, file } of wanted) {
    if (LOOKS_LIKE_TARGET.test(file))
      throw new UsageError(`${flag} needs a file to write, and ${withoutSecrets(file)} looks like a target.`);
    const other = taken.get(resolve(file));
    if (other)
      throw new UsageError(
        `${other} and ${flag} both use ${file === STDOUT ? 'stdout' : file}. Give each its own file.`,
      );
    taken.set(resolve(file), flag);
  }
  const files = wanted
    .filter(({ file }) => file !== STDOUT)
    .map((output) => {
      try {
        mkdirSync(dirname(resolve(output.file)), { recursive: true });
        // Not emptied yet: a later path may still be refused.
        closeSync(openSync(output.file, 'a'));
        return output;
      } catch (error) {
        throw new UsageError(`${explain(output.file, error)} Name a file that you may write.`);
      }
    })
    .map((output) => ({ ...output, descriptor: openSync(output.file, 'w') }));
  return {
    forStdout: wanted.find(({ file }) => file === STDOUT)?.format,
    writeFiles: (report) =>
      files.flatMap(({ file, format, descriptor }) => {
        try {
          writeFileSync(descriptor, format(report));
          return [];
        } catch (error) {
          return explain(file, error);
        } finally {
          closeSync(descriptor);
        }
      }),
  };
}
