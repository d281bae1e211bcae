import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { kitVersion } from '../kit.js';
import { cacheFolderOf } from './cache-folder.js';
import { type Transformed, type TransformInput, transform } from './transform.js';

/** Raise this whenever `transform` gives another result for the same input. */
const FORMAT_VERSION = 3;

/** An entry is a source map, so that stack traces, debuggers and coverage can read it, with the rest in `x_` fields. */
interface Entry {
  version: 3;
  sources: [string];
  sourcesContent: [string];
  names: [];
  mappings: string;
  x_settings: string;
  x_module: Omit<Transformed, 'mappings'>;
}

export interface CachedModule extends Transformed {
  /** The file that holds the module's source map. */
  mapPath: string;
}

function hash(text: string): string {
  let value = 0x811c9dc5;
  for (let index = 0; index < text.length; index++) value = Math.imul(value ^ text.charCodeAt(index), 0x01000193);
  return (value >>> 0).toString(36);
}

/**
 * Keeps one compiled form of each module. An entry is used only when its whole source text, its path, its compiler
 * options and the versions of the tools are all unchanged; no file time is trusted.
 */
export class TransformCache {
  readonly folder: string;
  private readonly tools: string;
  private readonly entries = new Map<string, Entry>();
  private created = false;

  constructor(cwd: string) {
    this.folder = cacheFolderOf(cwd);
    const esbuild: { version: string } = createRequire(import.meta.url)('esbuild/package.json');
    this.tools = [FORMAT_VERSION, kitVersion, esbuild.version, process.versions.node].join(' ');
  }

  /** When the cache cannot be written, the source map goes to `spareFolder`. */
  async load(input: TransformInput, spareFolder: () => string): Promise<CachedModule> {
    const url = pathToFileURL(input.path).href;
    const name = `${basename(input.path).slice(-80)}.${hash(input.path)}.${input.format}.map`;
    const settings = `${this.tools} ${JSON.stringify(input.compilerOptions)}`;
    const fits = (entry?: Entry): entry is Entry =>
      entry?.x_settings === settings && entry.sources?.[0] === url && entry.sourcesContent?.[0] === input.source;

    let mapPath = join(this.folder, name);
    let entry = this.entries.get(name);
    if (!fits(entry) || !existsSync(mapPath)) entry = read(mapPath);
    if (!fits(entry)) {
      const { mappings, ...rest } = await transform(input);
      entry = {
        version: 3,
        sources: [url],
        sourcesContent: [input.source],
        names: [],
        mappings,
        x_settings: settings,
        x_module: rest,
      };
      if (!this.write(mapPath, entry)) {
        mapPath = join(spareFolder(), name);
        writeFileSync(mapPath, JSON.stringify(entry));
      }
    }
    this.entries.set(name, entry);
    return { ...entry.x_module, mappings: entry.mappings, mapPath };
  }

  private write(path: string, entry: Entry): boolean {
    try {
      if (!this.created) mkdirSync(this.folder, { recursive: true });
      this.created = true;
      const temporary = `${path}.${process.pid}`;
      writeFileSync(temporary, JSON.stringify(entry));
      renameSync(temporary, path);
      return true;
    } catch {
      this.created = false;
      return false;
    }
  }
}

/** A missing or damaged entry is a miss. */
function read(path: string): Entry | undefined {
  try {
    return existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : undefined;
  } catch {
    return undefined;
  }
}
