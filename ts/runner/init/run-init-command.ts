import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Command } from 'commander';
import { printable } from '../../text/index.js';
import { StandardOutput } from '../cli/standard-output.js';
import { UsageError } from '../usage-error.js';
import { nextCommands } from './next-commands.js';
import { planFirstTest } from './plan-first-test.js';
import { planIgnoreFile } from './plan-ignore-file.js';
import { planManifest } from './plan-manifest.js';
import { planPnpmBuilds } from './plan-pnpm-builds.js';

const widest = (texts: string[]): number => Math.max(...texts.map((text) => text.length));

async function initialise(cwd: string, print: (line: string) => void): Promise<void> {
  const manifest = await planManifest(cwd);
  const test = planFirstTest(cwd, manifest.isModule);
  const steps = [test, manifest.step, planIgnoreFile(cwd), await planPnpmBuilds(cwd)].filter(
    (step) => step !== undefined,
  );
  for (const { file, action, detail, content } of steps) {
    if (content !== undefined) {
      mkdirSync(dirname(join(cwd, file)), { recursive: true });
      writeFileSync(join(cwd, file), content, { flag: action === 'created' ? 'wx' : 'w' });
    }
    print(`${action.padEnd(7)}  ${file.padEnd(widest(steps.map((step) => step.file)))}  ${printable(detail)}`);
  }

  const commands = nextCommands(cwd, manifest.runsTestFolder ? undefined : test.file);
  const width = widest(commands.map(([command]) => command));
  print('\nNext:');
  for (const [command, purpose] of commands) print(`  ${command.padEnd(width)}  # ${purpose}`);
}

/** Runs `tstest init ARGS`, and resolves to its exit code. */
export async function runInitCommand(args: string[]): Promise<number> {
  new Command('tstest init')
    .description(
      'Add a first test, the "test" script and the .gitignore entries to this folder. What is already there is kept.',
    )
    .showHelpAfterError('Run `tstest init --help` for the usage.')
    .exitOverride()
    .parse(args, { from: 'user' });

  const output = new StandardOutput();
  try {
    await initialise(process.cwd(), (line) => output.write(`${line}\n`));
    return 0;
  } catch (error) {
    const { syscall, message } = error as NodeJS.ErrnoException;
    throw syscall ? new UsageError(`init could not finish: ${message}. Mend that and run it again.`) : error;
  } finally {
    output.flush();
  }
}
