import type { Command, CommanderError } from 'commander';
import { type CliError, usageError } from './cli-error.js';

/** Rewords a mistake that the parser found, and points at the help of the deepest command that was named. */
export function explainUsage(error: CommanderError, program: Command): CliError {
  const said = error.code === 'commander.help' ? 'a command is needed' : error.message.replace(/^error: /, '');
  // The value of an unknown flag may be a secret that the user expected a flag for.
  const [message, suggestion] = said.replace(/^(unknown option '[^=']*)=.*'/s, "$1'").split(/\n\((Did you mean .*)\)$/);
  const names: string[] = [];
  for (let command: Command | undefined = program; command; command = subcommandOf(command)) names.push(command.name());
  const help = `Run "${names.join(' ')} --help" for the usage`;
  return usageError(message[0].toUpperCase() + message.slice(1), suggestion ? `${suggestion} ${help}` : help);
}

/** Whether the command line asks for JSON, since parsing may have stopped short of the flag. */
export function asksForJson(args: readonly string[]): boolean {
  const flags = args.includes('--') ? args.slice(0, args.indexOf('--')) : args;
  return flags.some(
    (word, at) =>
      ['--json', '--output=json', '-ojson'].includes(word) ||
      (['-o', '--output'].includes(word) && flags[at + 1] === 'json'),
  );
}

function subcommandOf(command: Command): Command | undefined {
  return command.commands.find((each) => [each.name(), ...each.aliases()].includes(command.args[0]));
}
