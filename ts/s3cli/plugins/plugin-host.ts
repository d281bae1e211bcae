import { dirname, resolve } from 'node:path';
import type { Command } from 'commander';
import type { ObjectStore } from '../../storage/index.js';
import { PROVIDER_NAMES, SERVICES } from '../config/index.js';
import type { Context } from '../context.js';
import { addGlobalFlags } from '../global-flags.js';
import { expandHome } from '../typed-path.js';
import { importPlugin } from './import-plugin.js';
import type { CommandCall, PluginCommand, PluginProvider, PluginProviderSettings } from './plugin-api.js';
import { pluginContext } from './plugin-context.js';
import { blaming, brokenPlugin, type LoadedPlugin } from './plugin-errors.js';

/** The plugins of one run. Nothing is registered for the whole process, so runs cannot see each other's. */
export class PluginHost {
  readonly #plugins: LoadedPlugin[] = [];
  #running?: Command;

  constructor(
    private readonly program: Command,
    private readonly context: Context,
  ) {}

  async load(entries: string[], configFile: string): Promise<void> {
    const inFull = (entry: string): string => resolve(dirname(configFile), expandHome(entry, this.context.io.home));
    for (const path of new Set(entries.map(inFull))) {
      const plugin = await importPlugin(path);
      try {
        this.#add(plugin);
      } catch (error) {
        throw brokenPlugin(path, error);
      }
      this.#plugins.push(plugin);
    }
  }

  /** Rejects at the first hook that refuses. */
  async before(command: Command): Promise<void> {
    this.#running = command;
    for (const plugin of this.#plugins) {
      const context = pluginContext(this.context, plugin.name, 'Refused');
      await blaming(plugin, 'before hook', () => plugin.hooks?.before?.(callOf(command), context));
    }
  }

  /** A hook that fails is reported, and the rest still run. */
  async after(exitCode: number): Promise<void> {
    const command = this.#running;
    if (!command) return;
    const { lastResult } = this.context.output;
    for (const plugin of this.#plugins.filter((each) => each.hooks?.after)) {
      const result: unknown = lastResult === undefined ? undefined : JSON.parse(JSON.stringify(lastResult));
      const context = pluginContext(this.context, plugin.name, 'PluginFailed');
      await blaming(plugin, 'after hook', () =>
        plugin.hooks?.after?.({ ...callOf(command), exitCode, result }, context),
      ).catch((error: unknown) => this.context.report(error));
    }
  }

  #add(plugin: LoadedPlugin): void {
    const { providers, output } = this.context;
    for (const [name, command] of Object.entries(plugin.commands ?? {})) this.#addCommand(plugin, name, command);
    for (const [name, provider] of Object.entries(plugin.providers ?? {})) {
      assertFree('provider', name, [...PROVIDER_NAMES, ...SERVICES.keys(), 'fs', ...providers.keys()]);
      providers.set(name, (settings) => blaming(plugin, `provider ${name}`, () => openWith(provider, settings)));
    }
    for (const [name, format] of Object.entries(plugin.formatters ?? {})) {
      assertFree('format', name, ['text', 'short', ...output.formatters.keys()]);
      output.formatters.set(name, (result) =>
        blaming(plugin, `formatter ${name}`, async () => {
          const text: unknown = await format(result);
          if (typeof text !== 'string') throw new Error('It must return a string');
          return text;
        }),
      );
    }
  }

  #addCommand(plugin: LoadedPlugin, name: string, definition: PluginCommand): void {
    const { program } = this;
    assertFree('command', name, ['help', ...program.commands.flatMap((each) => [each.name(), ...each.aliases()])]);
    const command = program.createCommand(name).copyInheritedSettings(program);
    command.description(definition.description).helpGroup('Commands from plugins:');
    if (definition.arguments) command.arguments(definition.arguments);
    const globalFlags = ['-h', '--help', ...program.options.flatMap(({ short, long }) => [short, long])];
    for (const [flags, description] of Object.entries(definition.options ?? {})) {
      const option = command.createOption(flags, description);
      for (const flag of [option.short, option.long]) if (flag) assertFree('flag', flag, globalFlags);
      command.addOption(option);
    }
    const context = pluginContext(this.context, plugin.name, 'PluginFailed');
    command.action(() => blaming(plugin, `command ${name}`, () => definition.run(callOf(command), context)));
    addGlobalFlags(program, command);
    program.addCommand(command);
  }
}

function assertFree(kind: string, name: string, taken: (string | undefined)[]): void {
  if (taken.includes(name)) throw new Error(`The ${kind} ${name} exists already`);
}

async function openWith(provider: PluginProvider, settings: PluginProviderSettings): Promise<ObjectStore> {
  const { ObjectStore, openStore, StorageError } = await import('../../storage/index.js');
  const made = await provider(settings, { StorageError });
  if (typeof made !== 'object' || made === null) throw new Error("It must return a provider or a store's config");
  return 'provider' in made && typeof made.provider === 'string' && !('put' in made)
    ? openStore(made)
    : new ObjectStore(made as ConstructorParameters<typeof ObjectStore>[0]);
}

/** A fresh copy each time, so that no plugin can change what the command or another plugin sees. */
function callOf(command: Command): CommandCall {
  const names: string[] = [];
  let program = command;
  for (; program.parent; program = program.parent) names.unshift(program.name());
  const isGlobal = (name: string): boolean => {
    const own = command.options.find((option) => option.attributeName() === name);
    return program.options.some(({ flags }) => own?.flags.endsWith(flags.replace(/^-\w, /, '')));
  };
  const options = Object.entries(command.opts()).filter(([name, value]) => value !== undefined && !isGlobal(name));
  return { command: names.join(' '), args: [...command.args], options: structuredClone(Object.fromEntries(options)) };
}
