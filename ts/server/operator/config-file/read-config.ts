import { homedir } from 'node:os';
import { dirname, resolve } from 'node:path';
import { ConfigError, checkConfig } from '../../check-config.js';
import type { ISmartStorageConfig } from '../../config.js';
import { isSection, normalise, type Places } from './normalise.js';
import { parseFile } from './parse-file.js';
import { readVariables } from './read-variables.js';
import { sourceError } from './source-error.js';

/** Where settings come from. A later one wins: the file, the variables, the overrides. */
export interface ConfigSources {
  /** By default the one that `S3CLI_SERVE_CONFIG` names, if any. Paths in it are relative to its folder. */
  file?: string;
  /** Default `process.env`. */
  env?: Record<string, string | undefined>;
  overrides?: ISmartStorageConfig;
  /** What other paths are relative to, and what `~` stands for. */
  cwd?: string;
  home?: string;
}

export async function readConfig(sources: ConfigSources): Promise<ISmartStorageConfig> {
  const { env = process.env, cwd = process.cwd(), home = homedir(), overrides = {} } = sources;
  const file = sources.file ?? (env.S3CLI_SERVE_CONFIG?.trim() || undefined);
  const layers: ISmartStorageConfig[] = [];
  if (file !== undefined) {
    const path = resolve(cwd, file);
    layers.push(checked(path, await parseFile(path), { folder: dirname(path), home }));
  }
  const places = { folder: cwd, home };
  const variables = readVariables(env).map(([name, layer]) => checked(name, layer, places));
  layers.push(variables.reduce(merge, {}), checked('An option', overrides, places));
  return layers.reduce(overlay, {});
}

function checked(source: string, layer: unknown, places: Places): ISmartStorageConfig {
  try {
    const config = normalise(layer, places) ?? {};
    checkConfig(config);
    return config;
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error;
    throw sourceError(source, `${error.setting || 'the configuration'} ${error.problem}`);
  }
}

/** A layer that says where data is kept replaces the other answer to that in the layers below. */
function overlay(lower: ISmartStorageConfig, upper: ISmartStorageConfig): ISmartStorageConfig {
  const storage = { ...lower.storage };
  if (upper.storage?.inMemory) delete storage.directory;
  if (upper.storage?.directory) delete storage.inMemory;
  return merge(lower.storage ? { ...lower, storage } : lower, upper);
}

function merge<T extends object>(lower: T, upper: T): T {
  const merged = { ...lower } as Record<string, unknown>;
  for (const [name, value] of Object.entries(upper)) {
    const below = merged[name];
    merged[name] = isSection(below) && isSection(value) ? merge(below, value) : value;
  }
  return merged as T;
}
