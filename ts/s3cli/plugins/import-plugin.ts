import { stat } from 'node:fs/promises';
import { pathToFileURL } from 'node:url';
import type { S3cliPlugin } from './plugin-api.js';
import { brokenPlugin, type LoadedPlugin } from './plugin-errors.js';

const API_VERSION = 1;
const NAME = /^[a-z][a-z0-9-]*$/;

type Fields = Record<string, unknown>;

/** For each part of a plugin: what its entries must be, and the test of that. */
const PARTS: Record<string, [expected: string, test: (value: unknown, name: string) => boolean]> = {
  commands: [
    'an object with a description and a run function',
    (value) => isObject(value) && typeof value.description === 'string' && typeof value.run === 'function',
  ],
  providers: ['a function', (value) => typeof value === 'function'],
  formatters: ['a function', (value) => typeof value === 'function'],
  hooks: [
    'a function named before or after',
    (value, name) => typeof value === 'function' && ['before', 'after'].includes(name),
  ],
};

/** Imports the file at an absolute path and checks the shape of its default export. */
export async function importPlugin(path: string): Promise<LoadedPlugin> {
  try {
    const stats = await stat(path).catch(() => undefined);
    if (!stats?.isFile()) throw new Error(stats ? 'This is not a file' : 'There is no such file');
    const module: Fields = await unlessStuck(import(/* tstest-native */ pathToFileURL(path).href));
    assertPlugin(module.default);
    return { ...module.default, path };
  } catch (error) {
    throw brokenPlugin(path, error);
  }
}

/** A top-level await that nothing can settle would end the process without a word. */
function unlessStuck<T>(loading: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const stuck = (): void => reject(new Error('It waits for something that never happens'));
    process.once('beforeExit', stuck);
    loading.then(resolve, reject).finally(() => process.off('beforeExit', stuck));
  });
}

/** An unknown field is refused, because a misspelt `hooks` would silently turn a guard off. */
function assertPlugin(plugin: unknown): asserts plugin is S3cliPlugin {
  if (!isObject(plugin)) throw new Error(`Its default export must be { apiVersion: ${API_VERSION}, name, … }`);
  const { apiVersion, name, ...parts } = plugin;
  if (typeof apiVersion === 'number' && apiVersion > API_VERSION) {
    throw new Error(`It needs plugin API ${apiVersion}, and this s3cli has ${API_VERSION}: update tstest-kit`);
  }
  if (apiVersion !== API_VERSION) throw new Error(`It must declare apiVersion: ${API_VERSION}`);
  if (typeof name !== 'string' || name === '') throw new Error('It must have a name');
  for (const [part, entries = {}] of Object.entries(parts)) {
    if (!Object.hasOwn(PARTS, part)) throw new Error(`"${part}" is not one of ${Object.keys(PARTS).join(', ')}`);
    if (!isObject(entries) || ![Object.prototype, null].includes(Object.getPrototypeOf(entries))) {
      throw new Error(`${part} must be a plain object`);
    }
    const [expected, test] = PARTS[part];
    for (const [key, value] of Object.entries(entries)) {
      if (!NAME.test(key)) throw new Error(`"${key}" in ${part} must be lower-case letters, digits and hyphens`);
      if (!test(value, key)) throw new Error(`${part}.${key} must be ${expected}`);
    }
  }
}

function isObject(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
