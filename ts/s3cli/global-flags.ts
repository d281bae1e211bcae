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

/** Flags that say where a client finds its store mean nothing to a server. Its help leaves them out. */
function isHidden(command: Command, flags: string): boolean {
  if (command.name() === 'serve') return /--(profile|provider|prefix|endpoint|path|no-verify-ssl|output)\b/.test(flags);
  const isCluster = [command, command.parent].some((each) => each?.name() === 'cluster');
  return isCluster && !/--(json|output|color)\b/.test(flags);
}

const given = new WeakSet<Command>();

/**
 * Lets the global flags stand after a command, or after any command below it; they all end up in `program.opts()`.
 * After a command its own flags win, so `-p dev push x -p` names a profile and then asks for a public file.
 */
export function addGlobalFlags(program: Command, command: Command): void {
  if (given.has(command)) return;
  given.add(command);
  command.enablePositionalOptions();
  const ownOptions = [...command.options];
  for (const [flags, description, choices] of GLOBAL_FLAGS) {
    const longForm = flags.replace(/^-\w, /, '');
    const shortIsTaken = ownOptions.some(({ short }) => flags.startsWith(`${short},`));
    const option = new Option(shortIsTaken ? longForm : flags, description).helpGroup(GROUP);
    if (choices) option.choices(choices);
    const own = ownOptions.find(({ long }) => long === option.long);
    if (!own) command.addOption(option.hideHelp(isHidden(command, flags)));
    // `--output <path>` is not `--output <format>`.
    if (command !== program && (!own || own.flags.endsWith(longForm))) {
      const event = `option:${option.name()}`;
      command.on(event, (value?: string) => (program as unknown as NodeJS.EventEmitter).emit(event, value));
    }
  }
  // Commander would make it true, as if the user had said so.
  command.setOptionValue('verifySsl', undefined);
  if (command !== program) for (const each of command.commands) addGlobalFlags(program, each);
}
