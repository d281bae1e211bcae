import { basename, dirname, resolve } from 'node:path';
import { printable } from '../../text/index.js';
import { CliError } from '../cli-error.js';
import type { Context } from '../context.js';
import type { PluginContext } from './plugin-api.js';

/** The part of a run that plugins may rely on. `failure` is the code of the errors that `fail` throws. */
export function pluginContext(context: Context, plugin: string, failure: 'PluginFailed' | 'Refused'): PluginContext {
  const { io, output } = context;
  const transfer = (): Promise<typeof import('../transfer/index.js')> => import('../transfer/index.js');
  return {
    cwd: io.cwd,
    home: io.home,
    env: { ...io.env },
    signal: io.signal ?? new AbortController().signal,
    store: () => context.store(),
    async upload(path, key) {
      (await import('../files/index.js')).assertUserKey(key);
      await (await transfer()).uploadFile(context, resolve(io.cwd, path), key);
    },
    async download(key, path, { overwrite } = {}) {
      const target = resolve(io.cwd, path);
      await (await transfer()).downloadFile(
        context,
        key,
        { root: dirname(target), path: basename(target) },
        { overwrite },
      );
    },
    async *read(key) {
      yield* (await transfer()).readObject(context, key);
    },
    print: (result, lines) => output.result(result, () => [lines ?? []].flat().map((line) => printable(String(line)))),
    note: (text) => output.note(String(text)),
    warn: (text) => output.warn(String(text)),
    progress: (label, options) => context.progress(label, options),
    fail(message, help = `See the documentation of the plugin "${plugin}"`) {
      throw new CliError(failure, message, { details: { Plugin: plugin }, help });
    },
  };
}
