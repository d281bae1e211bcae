import { type Command, Option } from 'commander';

/** The flags that every command takes, as parsed. One that was not given is undefined. */
export interface GlobalFlags {
  config?: string;
  profile?: string;
  provider?: string;
  bucket?: string;
  endpoint?: string;
  region?: string;
  prefix?: string;
  path?: string;
  verifySsl?: boolean;
  json?: boolean;
  output?: string;
  color?: 'auto' | 'always' | 'never';
  verbose?: boolean;
}

const GLOBAL_FLAGS: [flags: string, description: string, choices?: string[]][] = [
  ['-c, --config <file>', 'the config file (default: ~/.s3cli/config.toml)'],
  ['-p, --profile <name>', 'the profile in the config file'],
  ['--provider <name>', 'where files are stored: local, s3, r2, minio and others'],
  ['--bucket <name>', 'the bucket'],
  ['--prefix <prefix>', 'work only below this prefix in the bucket'],
  ['--endpoint <url>', 'the address of an S3-compatible service'],
  ['--region <name>', "the bucket's region"],
  ['--path <folder>', "the local provider's folder"],
  ['--no-verify-ssl', "do not check the service's TLS certificate"],
  ['--json', 'print results and errors as JSON'],
  ['-o, --output <format>', "text, short, json, yaml, or a plugin's format"],
  ['--color <when>', 'colour the output', ['auto', 'always', 'never']],
  ['-v, --verbose', 'say more about what is being done, on stderr'],
];

const GROUP = 'Global options:';

/**
 * Lets the global flags stand before or after any subcommand; they all end up in `program.opts()`. After a subcommand
 * its own flags win, so `-p dev push x -p` names a profile and then asks for a public file.
 */
export function addGlobalFlags(program: Command, command: Command = program): void {
  command.enablePositionalOptions();
  for (const [flags, description, choices] of GLOBAL_FLAGS) {
    const { short, long } = new Option(flags);
    const own = command.options.find((option) => option.long === long);
    const shortIsTaken = short !== undefined && command.options.some((option) => option.short === short);
    const option = new Option(shortIsTaken ? flags.slice('-x, '.length) : flags, description).helpGroup(GROUP);
    if (!own) command.addOption(choices ? option.choices(choices) : option);
    // `--output <path>` is not `--output <format>`.
    if (command !== program && (!own || own.flags.endsWith(flags.replace(/^-\w, /, '')))) {
      command.on(`option:${option.name()}`, (value?: string) => {
        (program as unknown as NodeJS.EventEmitter).emit(`option:${option.name()}`, value);
      });
    }
  }
  // Commander would make it true, which would outrank the config file.
  command.setOptionValue('verifySsl', undefined);
  for (const each of command.commands) addGlobalFlags(program, each);
}
