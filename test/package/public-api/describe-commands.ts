import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PassThrough } from 'node:stream';
import { type Argument, Command, CommanderError, type Option } from 'commander';
import { runCli } from '../../../ts/runner/index.js';
import { runS3cli } from '../../../ts/s3cli/index.js';
import { type Entry, entry, sorted } from './outline.js';

/** The parser that `run` builds, stopped before it acts. Unlike the help, it has the hidden flags too. */
async function parserOf(run: () => Promise<number>): Promise<Command> {
  const { parse, parseAsync } = Command.prototype;
  let parser: Command | undefined;
  function stop(this: Command): never {
    parser = this;
    throw new CommanderError(0, 'commander.helpDisplayed', '');
  }
  Object.assign(Command.prototype, { parse: stop, parseAsync: stop });
  try {
    await run();
  } finally {
    Object.assign(Command.prototype, { parse, parseAsync });
  }
  if (!parser) throw new Error(`No command line was parsed by ${run}`);
  return parser;
}

const valuesOf = ({ argChoices = [], defaultValue }: Argument | Option): Entry[] => [
  ...argChoices.map((choice) => entry(`choice ${choice}`)),
  ...(defaultValue === undefined ? [] : [entry(`default ${JSON.stringify(defaultValue)}`)]),
];

function describeArgument(argument: Argument, index: number): Entry {
  const name = argument.name() + (argument.variadic ? '...' : '');
  return entry(`argument ${index + 1} ${argument.required ? `<${name}>` : `[${name}]`}`, valuesOf(argument));
}

function describeOption(option: Option): Entry {
  const { flags, long, short, mandatory } = option;
  const text = [long ?? short, /[<[].*/.exec(flags)].filter(Boolean).join(' ') + (mandatory ? ', required' : '');
  return entry(text, [...(long && short ? [entry(`alias ${short}`)] : []), ...valuesOf(option)]);
}

function describe(command: Command, subcommands: readonly Command[] = command.commands): Entry {
  const options = new Set([...command.options, ...command.createHelp().visibleOptions(command)]);
  return entry(`command ${command.name().split(' ').at(-1)}`, [
    ...command.aliases().map((alias) => entry(`alias ${alias}`)),
    ...command.registeredArguments.map(describeArgument),
    ...sorted([...options].map(describeOption)),
    ...sorted(subcommands.map((each) => describe(each))),
  ]);
}

/** Each subcommand of tstest has a parser of its own. The main help names them. */
async function describeTstest(): Promise<Entry> {
  const main = await parserOf(() => runCli([]));
  let help = '';
  main.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
  const subcommands: Command[] = [];
  for (const name of new Set(help.match(/(?<=^ {2}tstest )[a-z][a-z-]*(?= )/gm))) {
    subcommands.push(await parserOf(() => runCli([name])));
  }
  return describe(main, subcommands);
}

/** The flags of s3cli itself may also follow any of its commands. */
async function describeS3cli(): Promise<Entry> {
  const home = mkdtempSync(join(tmpdir(), 'tstest-api-'));
  const [stdin, stdout, stderr] = [new PassThrough(), new PassThrough(), new PassThrough()];
  try {
    return describe(await parserOf(() => runS3cli([], { stdin, stdout, stderr, env: {}, cwd: home, home })));
  } finally {
    rmSync(home, { recursive: true });
  }
}

export const describeCommands = async (): Promise<Entry[]> => [await describeTstest(), await describeS3cli()];
