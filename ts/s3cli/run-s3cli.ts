import { createRequire } from 'node:module';
import { Command, CommanderError } from 'commander';
import { usageError } from './cli-error.js';
import { COMMANDS } from './commands/index.js';
import { Context } from './context.js';
import { asksForJson, explainUsage } from './explain-usage.js';
import { addGlobalFlags, type GlobalFlags } from './global-flags.js';
import type { S3cliIo } from './io.js';
import { Output, type OutputOptions, ReaderGone } from './output.js';
import { loadPlugins } from './plugins/index.js';
import { withProcessIo } from './process-io.js';

const INTERRUPTED = 130;

/** Masked from the start: an error may come before the settings are read, or from the AWS SDK. */
const SECRET_VARIABLE = /^(S3CLI|AWS)_\w*(SECRET_KEY|SECRET_ACCESS_KEY|TOKEN|PASSPHRASE|PASSWORD)$/;

const FOOTER = `
With no settings, files are kept in ~/.s3cli/storage/default. For S3 or a service like it,
run "s3cli login". "s3cli whoami" shows the settings in use, and "s3cli COMMAND --help" has examples.

Examples:
  s3cli push video.mp4
  s3cli ls "*.mp4" --sort size
  s3cli pull abc123
  s3cli -p work sync ./site :site/ --dry-run`;

/**
 * Runs one `s3cli` command line and resolves to its exit code: 0 fine, 1 an operation failed, 2 wrong usage or
 * configuration, 130 interrupted. Given `io`, it leaves the process's streams, signals and folders alone.
 */
export async function runS3cli(args: string[], io?: S3cliIo): Promise<number> {
  return io ? run(args, io) : withProcessIo((own) => run(args, own));
}

async function run(args: string[], io: S3cliIo): Promise<number> {
  // A failed write also reaches its callback. The event comes later and, unheard, would crash the process.
  for (const stream of [io.stdout, io.stderr]) {
    if (!stream.listeners('error').includes(ignore)) stream.on('error', ignore);
  }
  const program = createProgram(io, args);
  const output = new Output(io, () => program.opts<OutputOptions>());
  output.mask(...Object.keys(io.env).flatMap((name) => (SECRET_VARIABLE.test(name) ? io.env[name] : [])));
  const context = new Context(io, output, () => program.opts<GlobalFlags>());
  for (const define of COMMANDS) define(program, context);
  // Declaring the flags on every command would cost each start several milliseconds.
  const named = program.commands.filter((each) => [each.name(), ...each.aliases()].some((name) => args.includes(name)));
  for (const command of [program, ...named]) addGlobalFlags(program, command);
  let afterHooks: ((exitCode: number) => Promise<void>) | undefined;
  try {
    afterHooks = await loadPlugins(program, context, args);
    program.hook('preAction', () => assertFormat(output));
    await program.parseAsync(args, { from: 'user' });
  } catch (error) {
    if (io.signal?.aborted) return INTERRUPTED;
    if (error instanceof CommanderError) {
      if (asksForJson(args)) program.setOptionValue('json', true);
      if (error.exitCode !== 0) context.report(explainUsage(error, program));
    } else if (!(error instanceof ReaderGone)) context.report(error);
  } finally {
    await afterHooks?.(io.signal?.aborted ? INTERRUPTED : context.exitCode);
    await context.close();
  }
  return context.exitCode;
}

function createProgram(io: S3cliIo, args: string[]): Command {
  const program = new Command('s3cli');
  return program
    .description('Store files in S3 or a local folder, and fetch them by short ID or by key.')
    .option('-V, --version', 'print the version')
    .on('option:version', () => {
      const { version }: { version: string } = createRequire(import.meta.url)('tstest-kit/package.json');
      io.stdout.write(`${asksForJson(args) ? JSON.stringify({ version }) : version}\n`);
      throw new CommanderError(0, 'commander.version', version);
    })
    .addHelpText('after', FOOTER)
    .addHelpText('before', ({ error }) => {
      // Commander would answer `psuh --help` with the general help, as if all were well.
      const [word] = program.args;
      if (!error && word && word !== 'help' && !word.startsWith('-')) program.error(`unknown command '${word}'`);
      return '';
    })
    .configureOutput({
      writeOut: (text) => io.stdout.write(text),
      writeErr: (text) => asksForJson(args) || io.stderr.write(text),
      outputError: ignore,
      getOutHelpWidth: () => Math.min(io.stdout.columns || 100, 120),
      getErrHelpWidth: () => Math.min(io.stderr.columns || 100, 120),
    })
    .exitOverride();
}

function assertFormat({ format, formats }: Output): void {
  if (!formats.includes(format))
    throw usageError('Unknown format', `Use one of ${formats.join(', ')}`, { Format: format });
}

function ignore(): void {}
