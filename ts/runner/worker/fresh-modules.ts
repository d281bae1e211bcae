import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import vm from 'node:vm';

const load = createRequire(__filename);
const readText = readFileSync;
const kitFolder = dirname(__filename) + sep;
/** The text of linked modules, and each package as a module, for the life of the process. */
const sources = new Map<string, { text: string; cachedData?: Buffer }>();
const packages = new Map<string, Promise<vm.Module>>();

function isProjectFile(path: string): boolean {
  return !path.includes(`${sep}node_modules${sep}`) && !path.startsWith(kitFolder) && !path.endsWith('.node');
}

/** Makes the next require() of each of the project's files run it again. */
export function forgetCommonJs(): void {
  for (const path of Object.keys(load.cache)) if (isProjectFile(path)) delete load.cache[path];
}

/** Node warns once that vm modules are experimental, which is our choice and not the user's. */
export function silenceVmWarning(): void {
  const { emitWarning } = process;
  process.emitWarning = () => {};
  new vm.SyntheticModule([], () => {});
  process.emitWarning = emitWarning;
}

async function wrap(url: string, values: Record<string, unknown>): Promise<vm.Module> {
  const names = Object.keys(values);
  const module = new vm.SyntheticModule(names, () => names.map((name) => module.setExport(name, values[name])), {
    identifier: url,
  });
  await module.link(() => module);
  await module.evaluate();
  return module;
}

/** One file's instances of the project's ES modules. Packages and Node's own modules are loaded once, and shared. */
export class FreshModules {
  private readonly modules = new Map<string, vm.Module | Promise<vm.Module>>();
  private readonly folder: string;
  /** Two graphs that share a module must not be linked at the same time. */
  private linking: Promise<unknown> = Promise.resolve();

  constructor(linkedFolder: string) {
    this.folder = `${pathToFileURL(linkedFolder).href}/`;
  }

  async import(specifier: string): Promise<vm.Module> {
    const linked = this.linking.then(async () => {
      const module = await this.find(specifier);
      if (module.status === 'unlinked') await module.link((request) => this.find(request));
      return module;
    });
    this.linking = linked.catch(() => {});
    const module = await linked;
    await module.evaluate();
    return module;
  }

  private find(specifier: string): vm.Module | Promise<vm.Module> {
    const url = specifier.startsWith('./') ? this.folder + specifier.slice(2) : specifier;
    let module = this.modules.get(url) ?? packages.get(url);
    if (module) return module;
    if (url.startsWith(this.folder)) module = this.compile(url);
    else if (url.startsWith('file:') && isProjectFile(fileURLToPath(url))) {
      // Every ES module of the project is linked, so this is CommonJS.
      const exports = load(fileURLToPath(url));
      module = wrap(url, { ...exports, default: exports });
    } else {
      module = import(url).then((namespace) => wrap(url, namespace));
      packages.set(url, module);
    }
    this.modules.set(url, module);
    return module;
  }

  private compile(url: string): vm.Module {
    const known = sources.get(url);
    const source = known ?? { text: readText(fileURLToPath(url), 'utf8') };
    sources.set(url, source);
    const module = new vm.SourceTextModule(source.text, {
      identifier: url,
      cachedData: source.cachedData,
      importModuleDynamically: (specifier) => this.import(specifier),
    }) as vm.SourceTextModule & { createCachedData(): Buffer };
    // A module that is loaded twice will be loaded often. V8 cannot count coverage in cached code.
    if (known && !source.text.includes('import(') && !process.env.NODE_V8_COVERAGE)
      source.cachedData ??= module.createCachedData();
    return module;
  }
}
