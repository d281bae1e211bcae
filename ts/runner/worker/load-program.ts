import Module, { createRequire, register } from 'node:module';
import { pathToFileURL } from 'node:url';
import { runInNewContext } from 'node:vm';
import { hookCommonJs, loader } from './commonjs-hooks.js';
import type { Job, Program } from './job.js';
import { addSourceMaps, mapStacks } from './map-stacks.js';

const GATE_KEY = Symbol.for('tstest-kit.gate');
const load = createRequire(__filename);

/** Runs in the hooks thread. */
const KIT_ALIAS_HOOK = `let urls;
export function initialize(data) { urls = data; }
export async function resolve(specifier, context, next) {
  try { return await next(specifier, context); }
  catch (error) { if (Object.hasOwn(urls, specifier)) return next(urls[specifier], context); throw error; }
}`;

type Loader<Name> = (program: Extract<Program, { loader: Name }>, job: Job, awaitTurn: () => void) => Promise<void>;

/** Node notes where a link error is, but require() leaves that out of its stack. Passing through a script adds it. */
function throwWithPlace(error: unknown): void {
  if (!(error instanceof SyntaxError)) throw error;
  runInNewContext('throw error', { error }, { displayErrors: true });
}

const loadEsm: Loader<'esm'> = async (program, job, awaitTurn) => {
  let evaluating = false;
  Reflect.set(globalThis, GATE_KEY, () => {
    Reflect.deleteProperty(globalThis, GATE_KEY);
    evaluating = true;
    awaitTurn();
  });
  prepareCompiled(program, job);
  try {
    // require() loads a graph in half the time of import(), but refuses one that awaits at its top level.
    if (!program.topLevelAwait && process.features.require_module) return void load(program.entry);
  } catch (error) {
    if (evaluating) throw error;
    if ((error as NodeJS.ErrnoException).code !== 'ERR_REQUIRE_ASYNC_MODULE') throwWithPlace(error);
  }
  await import(pathToFileURL(program.entry).href);
};

const loadCjs: Loader<'cjs'> = async (program, job, awaitTurn) => {
  for (const file of program.kitFiles) load(file);
  prepareCompiled(program, job);
  awaitTurn();
  for (const file of program.files) loader._load(file, null, file === program.files.at(-1));
};

const loadWithTsx: Loader<'tsx'> = async (program, { kitAliases }, awaitTurn) => {
  const urls = Object.fromEntries(Object.entries(kitAliases).map(([name, path]) => [name, pathToFileURL(path).href]));
  register(`data:text/javascript,${encodeURIComponent(KIT_ALIAS_HOOK)}`, { data: urls });
  const standard = loader._resolveFilename;
  loader._resolveFilename = (request, ...rest) => {
    try {
      return standard.call(Module, request, ...rest);
    } catch (error) {
      if (Object.hasOwn(kitAliases, request)) return kitAliases[request];
      throw error;
    }
  };
  // tsx would turn a required entry point into a CommonJS copy, beside the ES module that the rest of the kit imports.
  for (const file of program.kitFiles) {
    loader._cache[file] = Object.assign(new Module(file), {
      exports: await import(pathToFileURL(file).href),
      loaded: true,
    });
  }
  awaitTurn();
  for (const file of program.files) {
    if (program.commonJsFiles.includes(file)) loader._load(file, null, file === program.files.at(-1));
    else await import(pathToFileURL(file).href);
  }
};

export function prepareCompiled(program: Exclude<Program, { loader: 'tsx' }>, job: Job): void {
  // fork() passes these on, so a child that is started from a TypeScript file works as it does under tsx.
  process.execArgv.push(...job.tsxFlags);
  addSourceMaps(program.commonJs, program.linkedFolder);
  mapStacks();
  hookCommonJs(program.commonJs);
}

/** Loads as much as can be loaded without running the user's code, calls `awaitTurn`, and then runs it. */
export async function loadProgram(job: Job, awaitTurn: () => void): Promise<void> {
  const { program } = job;
  // As under tsx, `require.main` is a CommonJS test file or nothing, and promises settle before the first nextTick().
  process.mainModule = undefined;
  await undefined;
  if (program.loader === 'esm') return loadEsm(program, job, awaitTurn);
  return program.loader === 'cjs' ? loadCjs(program, job, awaitTurn) : loadWithTsx(program, job, awaitTurn);
}
