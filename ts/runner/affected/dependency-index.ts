import { existsSync } from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';
import { Compilation, type Dependencies } from '../compile/compilation.js';
import { isInNodeModules, type Project } from '../compile/project.js';
import type { PlannedFile } from '../discover/plan-files.js';
import { kitDist } from '../kit.js';
import type { Workbench } from '../workbench.js';
import { startedScripts } from './started-scripts.js';
import { tsconfigFiles } from './tsconfig-files.js';

export interface Change {
  /** An absolute path. */
  path: string;
  type: 'added' | 'edited' | 'removed';
}

const SOURCE = /\.(?:[cm]?[jt]s|[jt]sx|json)$/i;
/** Files that decide how everything below their folder is compiled or resolved. */
const SETTINGS =
  /^(?:package(?:-lock)?\.json|npm-shrinkwrap\.json|pnpm-lock\.yaml|yarn\.lock|bun\.lockb?|tsconfig(?:\..*)?\.json|deno\.jsonc?|bunfig\.toml)$/;

/** Whether a file can matter to a test that is not known to import it. */
export function isSourceFile(path: string): boolean {
  return SOURCE.test(path) || SETTINGS.test(basename(path));
}

/** What `a.ts`, `a.js` and `a/index.ts` have in common: one import can mean any of them. */
function stemOf(path: string): string {
  return path.replace(/(?:[\\/]index)?\.\w+$/, '');
}

function keyOf({ file, absolutePath }: PlannedFile): string {
  return `${file.runtime}:${absolutePath}`;
}

function isAffected({ files, complete }: Dependencies, { path, type }: Change): boolean {
  if (files.has(path) || (!complete && SOURCE.test(path) && !SETTINGS.test(basename(path)))) return true;
  if (SETTINGS.test(basename(path))) {
    const folder = join(dirname(path), sep);
    return [...files].some((file) => file.startsWith(folder));
  }
  if (type === 'edited' || !SOURCE.test(path)) return false;
  const stem = stemOf(path);
  return [...files].some((file) => file.startsWith(stem) && stemOf(file) === stem);
}

/** Remembers what each test file imports, and says which of them a change affects. */
export class DependencyIndex {
  private readonly entries = new Map<string, Dependencies>();

  constructor(private readonly workbench: Workbench) {}

  /** Reads the imports of these files as they are now. */
  async update(files: PlannedFile[]): Promise<void> {
    if (files.length === 0) return;
    const project = this.workbench.readProject();
    const settings = [join(project.cwd, 'package.json'), ...tsconfigFiles(project.tsconfig?.path)];
    const compilation = new Compilation({ project, cache: this.workbench.cache });
    const scripts = new Map<string, string[]>();
    try {
      await Promise.all(
        files.map(async (planned) => {
          const dependencies = await readDependencies(planned, compilation, project, scripts);
          // The 00init is listed whether or not there is one, so that its coming and going count.
          for (const path of [...settings, join(dirname(planned.absolutePath), '00init.ts')])
            dependencies.files.add(path);
          this.entries.set(keyOf(planned), dependencies);
        }),
      );
    } finally {
      compilation.close();
    }
  }

  /** Forgets every file but these, so that one which comes back counts as new. */
  retain(files: PlannedFile[]): void {
    const kept = new Set(files.map(keyOf));
    for (const key of this.entries.keys()) if (!kept.has(key)) this.entries.delete(key);
  }

  /** The files that the changes affect, and those whose imports have not been read. */
  affected(files: PlannedFile[], changes: Change[]): PlannedFile[] {
    return files.filter((planned) => {
      const dependencies = this.entries.get(keyOf(planned));
      return !dependencies || changes.some((change) => isAffected(dependencies, change));
    });
  }

  /** Every file that some test file depends on. Some may not exist. */
  paths(): Set<string> {
    const paths = new Set<string>();
    for (const { files } of this.entries.values()) for (const path of files) paths.add(path);
    return paths;
  }
}

/** A file whose imports cannot be read may depend on anything. Running it reports the cause. */
async function readDependencies(
  { absolutePath, init, file }: PlannedFile,
  compilation: Compilation,
  project: Project,
  scripts: Map<string, string[]>,
): Promise<Dependencies> {
  if (file.runtime === 'tap') return { files: new Set([absolutePath]), complete: true };
  const paths = init ? [init, absolutePath] : [absolutePath];
  let dependencies: Dependencies = { files: new Set(paths), complete: false };
  try {
    dependencies = await compilation.dependenciesOf(paths);
    // The loop also visits the files that it adds.
    for (const path of dependencies.files) {
      if (!scripts.has(path)) scripts.set(path, startedScripts(path));
      for (const script of scripts.get(path) ?? []) {
        if (dependencies.files.has(script)) continue;
        dependencies.files.add(script);
        if (!existsSync(script) || isInNodeModules(script) || script.startsWith(kitDist + sep)) continue;
        const { files, complete } = await compilation.dependenciesOf([script]);
        for (const reached of files) dependencies.files.add(reached);
        dependencies.complete &&= complete;
      }
    }
    if (file.runtime === 'chromium') {
      const { bundleForBrowser } = await import('../compile/bundle-for-browser.js');
      for (const input of (await bundleForBrowser(paths, project)).inputs) dependencies.files.add(input);
    }
  } catch {
    dependencies.complete = false;
  }
  return dependencies;
}
