import type { Command } from 'commander';
import type { Context } from '../context.js';
import { explainError } from '../explain-error.js';
import type { PluginHost } from './plugin-host.js';

/** `config` and `login` must work whatever a plugin does, to mend the settings. The `--config` of `serve` is its own. */
const WITHOUT_PLUGINS = ['config', 'login', 'serve', 'cluster'];
/** These only describe the commands, so they go on after a failure. Any other stops: the broken plugin may be a guard. */
const DESCRIBING = ['help', 'completions'];

/**
 * Adds the plugins that the config file names to a program that is about to parse `args`. Resolves to the function
 * that runs their after hooks. Without plugins, it loads no further code.
 */
export async function loadPlugins(
  program: Command,
  context: Context,
  args: string[],
): Promise<(exitCode: number) => Promise<void>> {
  let host: PluginHost | undefined;
  const load = async (): Promise<void> => {
    const { plugins, configFile } = await context.settings();
    if (plugins.length === 0) return;
    host = new (await import('./plugin-host.js')).PluginHost(program, context);
    await host.load(plugins, configFile);
  };
  // This stops at a built-in command. After any other word it reads all the global flags, which plugins cannot reuse.
  const [word = 'help'] = program.parseOptions(args).operands;
  const builtIn = program.commands.find((each) => [each.name(), ...each.aliases()].includes(word))?.name();
  const warn = (error: unknown): void => {
    const { message, details } = explainError(error);
    context.output.warn([message, ...Object.values(details)].join(': '));
  };
  const start = DESCRIBING.includes(builtIn ?? word) ? () => load().catch(warn) : load;
  if (!WITHOUT_PLUGINS.includes(builtIn ?? word)) {
    if (!builtIn) await start();
    program.hook('preAction', async (_program, command) => {
      // Only now are the flags after a built-in command known, and `--config` may be among them.
      if (builtIn) await start();
      await host?.before(command);
    });
  }
  return async (exitCode) => host?.after(exitCode);
}
