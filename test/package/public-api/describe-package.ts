import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { describeCommands } from './describe-commands.js';
import { describeSettings } from './describe-settings.js';
import { describeTypes } from './describe-types.js';
import type { Entry } from './outline.js';

const root = new URL('../../../', import.meta.url);
const manifest = JSON.parse(readFileSync(new URL('package.json', root), 'utf8'));

/** The built files of each entry point, by what a program imports. */
export const ENTRY_POINTS = Object.entries<string | Record<string, string>>(manifest.exports).flatMap(
  ([path, files]) => {
    if (typeof files === 'string') return [];
    const { types, ...code } = files;
    const specifier = manifest.name + path.slice(1);
    return { specifier, types: new URL(types, root), code: Object.values(code).map((file) => new URL(file, root)) };
  },
);

export const recordFile = (part: string): URL => new URL(`test/package/public-api/record/${part}.txt`, root);

/** The public API as it is now, in the parts that the record has a file for. */
export async function describePackage(): Promise<Record<string, Entry[]>> {
  if (!ENTRY_POINTS.every(({ types }) => existsSync(types))) {
    throw new Error('The declarations have not been built. Run: npm run build -- --types');
  }
  const types = Object.fromEntries(ENTRY_POINTS.map(({ specifier, types }) => [specifier, fileURLToPath(types)]));
  return { ...describeTypes(types), commands: await describeCommands(), settings: describeSettings() };
}
