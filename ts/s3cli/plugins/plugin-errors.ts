import { CliError } from '../cli-error.js';
import { ReaderGone } from '../output.js';
import type { S3cliPlugin } from './plugin-api.js';

export interface LoadedPlugin extends S3cliPlugin {
  path: string;
}

export function brokenPlugin(path: string, cause: unknown): CliError {
  return new CliError('InvalidPlugin', 'A plugin cannot be loaded', {
    details: { Path: path, Cause: describe(cause) },
    help: 'Mend it, or take it out of "plugins" in the config file; "s3cli config" runs without plugins',
    exitCode: 2,
  });
}

/** Runs a plugin's code. An error of its own names the plugin; one that only passed through it stays as it is. */
export async function blaming<T>(plugin: LoadedPlugin, part: string, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof CliError || error instanceof ReaderGone) throw error;
    if (error instanceof Error && error.name === 'StorageError') throw error;
    throw new CliError('PluginFailed', `The ${part} of the plugin "${plugin.name}" failed`, {
      details: { Path: plugin.path, Cause: describe(error) },
      help: 'Check the cause, or take the plugin out of "plugins" in the config file',
    });
  }
}

function describe(cause: unknown): string {
  return cause instanceof Error && cause.name === 'Error' ? cause.message : String(cause);
}
