import { readFileSync } from 'node:fs';
import { findSourceMap, SourceMap } from 'node:module';
import { fileURLToPath } from 'node:url';
import type { SourceLocation } from '../events.js';
import { hintAtTsx } from './tsx-hint.js';

const readText = readFileSync;
const maps = new Map<string, SourceMap | undefined>();
const mapPaths = new Map<string, string>();
const linkedFolders = new Set<string>();

/** Says where the source maps of compiled code are: by name for CommonJS, in their last line for linked modules. */
export function addSourceMaps(
  byFile: Record<string, { code?: string; mapPath?: string }>,
  linkedFolder?: string,
): void {
  for (const [file, { code, mapPath }] of Object.entries(byFile)) if (code && mapPath) mapPaths.set(file, mapPath);
  if (linkedFolder) linkedFolders.add(linkedFolder);
}

export function isLinked(path: string): boolean {
  return [...linkedFolders].some((folder) => path.startsWith(folder));
}

function loadMap(file: string): SourceMap | undefined {
  try {
    const path = file.startsWith('file:') ? fileURLToPath(file) : file;
    const mapUrl = isLinked(path) ? /sourceMappingURL=(\S+)\n$/.exec(readText(path, 'utf8'))?.[1] : undefined;
    const mapPath = mapUrl ? fileURLToPath(mapUrl) : mapPaths.get(path);
    if (!mapPath) return findSourceMap(file);
    const map = JSON.parse(readText(mapPath, 'utf8'));
    return new SourceMap(map);
  } catch {
    return undefined;
  }
}

/** Finds the source of a place in compiled code. Lines and columns count from 1. */
export function mapLocation(file: string, line: number, column: number): SourceLocation | undefined {
  if (!maps.has(file)) maps.set(file, loadMap(file));
  const entry = maps.get(file)?.findEntry(line - 1, column - 1);
  if (!entry || !('originalSource' in entry) || !entry.originalSource) return undefined;
  const source = entry.originalSource.startsWith('file:') ? fileURLToPath(entry.originalSource) : entry.originalSource;
  return { file: source, line: entry.originalLine + 1, column: entry.originalColumn + 1 };
}

function describeFrame(site: NodeJS.CallSite): string {
  const [file, line, column] = [site.getFileName(), site.getLineNumber(), site.getColumnNumber()];
  const source = file && line && column && !file.startsWith('node:') ? mapLocation(file, line, column) : undefined;
  const text = String(site);
  return source
    ? text.replace(`${file}:${line}:${column}`, () => `${source.file}:${source.line}:${source.column}`)
    : text;
}

/** Makes `error.stack` point at the sources. Unlike Node's own support, it reads a map only when a stack needs it. */
export function mapStacks(): void {
  const standard: typeof Error.prepareStackTrace | undefined = Error.prepareStackTrace;
  Error.prepareStackTrace = (error, sites): string => {
    const heading = standard ? standard(error, []) : Error.prototype.toString.call(error);
    hintAtTsx(heading);
    return [heading, ...sites.map(describeFrame)].join('\n    at ');
  };
}
