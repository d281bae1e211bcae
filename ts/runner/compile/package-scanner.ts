import { existsSync, mkdirSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve, sep } from 'node:path';
import { kitDist } from '../kit.js';
import { cacheFolderOf } from './cache-folder.js';
import type { Module } from './module-graph.js';
import { isInNodeModules, type Project } from './project.js';

/** Raise this whenever `scan` gives another result for the same files. */
const FORMAT_VERSION = 1;
/** An import() of anything but a fixed string. One inside a string counts too: that is how CommonJS builds keep theirs. */
const COMPUTED_IMPORT = /(?<![\w$.#])import\(\s*(?:\/\*.*?\*\/\s*)*(?:[\w$(]|`[^`]*\$\{|['"][^'"\n]*['"]\s*\+)/g;
const SPECIFIER = /\b(?:from|import|require)\s*\(?\s*['"]([^'"\n]+)['"]/g;
const ENDINGS = ['', '.js', '/index.js'];

/** What the files behind one entry point of a package import. */
interface Scan {
  /** The format and the package's version. */
  stamp: string;
  computesImports: boolean;
  packages: string[];
}

function packageNameOf(specifier: string): string {
  return specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/');
}

function hasComputedImport(text: string): boolean {
  for (const { index } of text.matchAll(COMPUTED_IMPORT)) {
    const before = text.slice(text.lastIndexOf('\n', index) + 1, index);
    const isComment = /^\s*(?:\/\/|\*)/.test(before);
    const isMethod =
      /^\s*(?:static )?(?:async )?$/.test(before) && /^[^()\n]*\([^()\n]*\) ?\{/.test(text.slice(index, index + 200));
    if (!isComment && !isMethod) return true;
  }
  return false;
}

function isScript(path: string): boolean {
  return /\.[cm]?js$/.test(path) && existsSync(path) && statSync(path).isFile();
}

function scan(entry: string, stamp: string): Scan {
  const files = new Set([entry]);
  const packages = new Set<string>();
  for (const file of files) {
    const text = readFileSync(file, 'latin1');
    if (text.includes('import(') && hasComputedImport(text)) return { stamp, computesImports: true, packages: [] };
    for (const [, specifier] of text.matchAll(SPECIFIER)) {
      if (!specifier.startsWith('.')) packages.add(packageNameOf(specifier));
      else {
        const path = resolve(dirname(file), specifier);
        const found = files.has(path) ? path : ENDINGS.map((ending) => resolve(path + ending)).find(isScript);
        if (found) files.add(found);
      }
    }
  }
  return { stamp, computesImports: false, packages: [...packages] };
}

/**
 * Notices installed packages that may import the project's files by themselves, which only tsx's hooks can serve. It
 * reads the packages that the project imports directly, once per version, and does not follow their dependencies.
 */
export class PackageScanner {
  private readonly file: string;
  private readonly scans = new Map<string, Scan | undefined>();
  private readonly imports = new Map<Module, { scans: Scan[]; linked: [string, Module][] }>();
  private stored?: Record<string, Scan | undefined>;

  constructor(private readonly project: Project) {
    const folder = cacheFolderOf(project.cwd);
    this.file = join(folder, 'packages.json');
  }

  /** Whether a package of these modules computes an import(), or shares with them a linked package that is compiled. */
  mayImportProject(modules: Module[], isCompiled: (module: Module) => boolean): boolean {
    const scans = new Set<Scan>();
    const compiled = new Set<string>();
    for (const module of modules) {
      const imports = this.importsOf(module);
      for (const found of imports.scans) scans.add(found);
      for (const [name, target] of imports.linked) if (isCompiled(target)) compiled.add(name);
    }
    return [...scans].some((found) => found.computesImports || found.packages.some((name) => compiled.has(name)));
  }

  private importsOf(importer: Module): { scans: Scan[]; linked: [string, Module][] } {
    let imports = this.imports.get(importer);
    if (imports) return imports;
    imports = { scans: [], linked: [] };
    for (const { specifier = '.', resolution, module } of importer.edges) {
      if (resolution?.type !== 'file' || specifier.startsWith('.')) continue;
      if (module) imports.linked.push([packageNameOf(specifier), module]);
      else {
        const found = this.scanOf(resolution.path);
        if (found) imports.scans.push(found);
      }
    }
    this.imports.set(importer, imports);
    return imports;
  }

  private scanOf(entry: string): Scan | undefined {
    if (!this.scans.has(entry)) {
      const isPackage = isInNodeModules(entry) && !entry.startsWith(kitDist + sep) && isScript(entry);
      this.scans.set(entry, isPackage ? this.recall(entry) : undefined);
    }
    return this.scans.get(entry);
  }

  private recall(entry: string): Scan {
    // A package's build folders often have a package.json of their own, with only a `type`.
    let scope = this.project.scopeOf(entry);
    while (scope && !scope.manifest.version) scope = this.project.scopeOf(scope.folder);
    if (!scope || !isInNodeModules(scope.folder)) return scan(entry, '');
    const stamp = `${FORMAT_VERSION} ${scope.manifest.version}`;
    this.stored ??= this.read();
    const known = this.stored[entry];
    if (known?.stamp === stamp && Array.isArray(known.packages)) return known;
    const found = scan(entry, stamp);
    this.stored[entry] = found;
    this.write();
    return found;
  }

  /** A missing or damaged file holds nothing. */
  private read(): Record<string, Scan | undefined> {
    try {
      return { ...JSON.parse(readFileSync(this.file, 'utf8')) };
    } catch {
      return {};
    }
  }

  private write(): void {
    try {
      mkdirSync(dirname(this.file), { recursive: true });
      writeFileSync(`${this.file}.${process.pid}`, JSON.stringify(this.stored));
      renameSync(`${this.file}.${process.pid}`, this.file);
    } catch {
      // The next run scans again.
    }
  }
}
