import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { decodeText } from '../../text/index.js';

const EXTENDS = /"extends"\s*:\s*("[^"]*"|\[[^\]]*\])/g;

function locate(specifier: string, from: string): string[] {
  for (const candidate of [specifier, `${specifier}/tsconfig.json`]) {
    try {
      return [createRequire(from).resolve(candidate)];
    } catch {
      // A base that is missing makes the run itself warn.
    }
  }
  return [];
}

/** A tsconfig and the files that it extends, which can have any name. */
export function tsconfigFiles(path: string | undefined): string[] {
  const files = new Set(path && existsSync(path) ? [realpathSync.native(path)] : []);
  for (const file of files) {
    for (const [, value] of decodeText(readFileSync(file)).matchAll(EXTENDS)) {
      for (const [, specifier] of value.matchAll(/"([^"]*)"/g))
        for (const base of locate(specifier, file)) files.add(base);
    }
  }
  return [...files];
}
