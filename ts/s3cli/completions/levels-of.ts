import type { Command, Option } from 'commander';
import { printable } from '../../text/index.js';

/** Words to choose from, or the names of local files. */
export type Values = readonly string[] | 'files';

interface Entry {
  names: string[];
  description: string;
}

/** The program or one of its commands. All but the descriptions is made of characters that no shell interprets. */
export interface Level {
  /** Such as `s3cli/bucket/create`. */
  id: string;
  commands: (Entry & { id: string })[];
  /** `values` is absent where a flag takes none. */
  flags: (Entry & { values?: Values })[];
  argument: Values;
}

/** The commands whose arguments are local paths. Elsewhere, a "file" is a stored one. */
const LOCAL_ARGUMENTS = ['s3cli/push', 's3cli/sync', 's3cli/config/import'];

const isPlain = (word: string | undefined): word is string => word !== undefined && /^[\w.-]+$/.test(word);

/** Flattens the tree of commands. `known` has the values of flags that declare no choices, by the flags' last part. */
export function levelsOf(command: Command, known: Record<string, string[]>, id = command.name()): Level[] {
  const help = command.createHelp();
  const subcommands = help.visibleCommands(command).filter((each) => isPlain(each.name()));
  const valuesOf = ({ flags, argChoices }: Option): Values => {
    if (/<(file|folder|path)>/.test(flags)) return 'files';
    return (argChoices ?? known[flags.replace(/^-\w, /, '')] ?? []).filter(isPlain);
  };
  const choices = command.registeredArguments.flatMap((each) => each.argChoices ?? []).filter(isPlain);
  const local =
    LOCAL_ARGUMENTS.includes(id) || command.registeredArguments.some((each) => /^(path|folder)s?$/.test(each.name()));
  const level: Level = {
    id,
    commands: subcommands.map((each) => ({
      id: `${id}/${each.name()}`,
      names: [each.name(), ...each.aliases()].filter(isPlain),
      description: printable(each.description()),
    })),
    flags: help
      .visibleOptions(command)
      .map((option) => ({
        names: [option.short, option.long].filter(isPlain),
        description: printable(option.description),
        values: option.required ? valuesOf(option) : undefined,
      }))
      .filter(({ names }) => names.length > 0),
    argument: local ? 'files' : choices,
  };
  return [level, ...subcommands.flatMap((each) => levelsOf(each, known, `${id}/${each.name()}`))];
}
