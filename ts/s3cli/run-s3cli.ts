import { createRequire } from 'node:module';
import { homedir } from 'node:os';
import { Command, CommanderError } from 'commander';
import { usageError } from './cli-error.js';
import { COMMANDS } from './commands/index.js';
import { Context } from './context.js';
import { addGlobalFlags, type GlobalFlags } from './global-flags.js';
import type { S3cliIo } from './io.js';
import { Output, type OutputOptions, ReaderGone } from './output.js';
import { loadPlugins } from './plugins/index.js';

const INTERRUPTED = 130;

const FOOTER = `
With no settings, files are kept in ~/.s3cli/storage/default. For S3, set S3CLI_BUCKET,
S3CLI_ACCESS_KEY and S3CLI_SECRET_KEY, and S3CLI_ENDPOINT for a service other than AWS.

Examples:
  s3cli push video.mp4
  s3cli ls "*.mp4" --sort size
  s3cli pull abc123`;

/**
 * Runs one `s3cli` command line and resolves to its exit code: 0 fine, 1 an operation failed, 2 wrong usage or
 * configuration, 130 interrupted. Given `io`, it leaves the process's streams, signals and folders alone.
 */
export async function runS3cli(args: string[], io?: S3cliIo): Promise<number> {
  if (io) return run(args, io);
  const { stdout, stderr, env } = process;
  const interrupt = new AbortController();
  const stop = (): void => interrupt.abort();
  // Once only: the first signal lets a transfer clean up, and a second ends the process at once.
  process.once('SIGINT', stop).once('SIGTERM', stop);
  try {
    return await run(args, {
      get stdin() {
        return process.stdin;
      },
      stdout,
      stderr,
      env,
      cwd: process.cwd(),
      home: homedir(),
      signal: interrupt.signal,
    });
  } finally {
    process.off('SIGINT', stop).off('SIGTERM', stop);
  }
}

async function run(args: string[], io: S3cliIo): Promise<number> {
  // A failed write also reaches its callback. The event comes later and, unheard, would crash the process.
  for (const stream of [io.stdout, io.stderr]) {
    if (!stream.listeners('error').includes(ignore)) stream.on('error', ignore);
  }
  const program = createProgram(io);
  const output = new Output(io, () => program.opts<OutputOptions>());
  const context = new Context(io, output, () => program.opts<GlobalFlags>());
  for (const define of COMMANDS) define(program, context);
  addGlobalFlags(program);
  let afterHooks: ((exitCode: number) => Promise<void>) | undefined;
  try {
    afterHooks = await loadPlugins(program, context, args);
    await program.parseAsync(args, { from: 'user' });
  } catch (error) {
    if (io.signal?.aborted) return INTERRUPTED;
    if (error instanceof CommanderError) {
      // Parsing may have stopped short of the flag.
      if (args.includes('--json')) program.setOptionValue('json', true);
      return reportUsage(error, program, context);
    }
    if (!(error instanceof ReaderGone)) context.report(error);
  } finally {
    await afterHooks?.(io.signal?.aborted ? INTERRUPTED : context.exitCode);
    await context.close();
  }
  return context.exitCode;
}

function createProgram(io: S3cliIo): Command {
  const { version }: { version: string } = createRequire(import.meta.url)('tstest-kit/package.json');
  const program = new Command('s3cli');
  return program
    .description('Store files in S3 or a local folder, and fetch them by short ID or by key.')
    .version(version)
    .addHelpText('after', FOOTER)
    .configureOutput({
      writeOut: (text) => io.stdout.write(text),
      writeErr: (text) => program.opts().json || io.stderr.write(text),
      outputError: ignore,
    })
    .exitOverride();
}

function reportUsage(error: CommanderError, program: Command, context: Context): number {
  if (error.exitCode === 0) return 0;
  const said = error.code === 'commander.help' ? 'a command is needed' : error.message;
  const [message, suggestion] = said.replace(/^error: /, '').split(/\n\((Did you mean .*)\)$/);
  const command = program.commands.find((each) => [each.name(), ...each.aliases()].includes(program.args[0]));
  const help = `Run "s3cli ${command ? `${command.name()} ` : ''}--help" for the usage`;
  context.report(usageError(message[0].toUpperCase() + message.slice(1), suggestion ? `${suggestion} ${help}` : help));
  return context.exitCode;
}

function ignore(): void {}
