import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Command, CommanderError } from 'commander';
import { withInterruption } from '../cli/interruption.js';
import { StandardOutput } from '../cli/standard-output.js';
import { kitDist } from '../kit.js';
import { pickColors } from '../report/colors.js';
import { runTests } from '../run-tests.js';
import { conformanceReporter } from './conformance-reporter.js';
import { caseResults } from './format-report.js';
import { isFailedOpen } from './results.js';

const WIDTH_WITHOUT_TERMINAL = 120;

/** What the shipped file runs on when it is given no target, in its order. */
const BUILT_IN_TARGETS = ['in this process', 'a temporary folder', 'the AWS SDK, to the in-process S3 server'];

const TARGETS_HELP = `
Targets:
  memory:                             the memory provider
  file:DIR                            the fs provider, in that folder
  s3://BUCKET[/PREFIX]?endpoint=URL   an existing bucket; keys come from AWS_ACCESS_KEY_ID and
                                      AWS_SECRET_ACCESS_KEY or AWS's own files
  ./my-provider.ts                    a module that exports createProvider

The suite writes only below a random prefix, and deletes what it wrote.`;

/** Runs `tstest conformance ARGS` and resolves to 0, to 1 if a case failed, or to 2 for wrong usage or a bad target. */
export async function runConformanceCommand(args: string[]): Promise<number> {
  const command = new Command('tstest conformance')
    .description('Check that storage providers behave alike, and time them.')
    .argument('[target...]', 'what to check (default: every built-in provider)')
    .option('--no-color', 'print without colour')
    .addHelpText('after', TARGETS_HELP)
    .exitOverride();
  try {
    command.parse(args, { from: 'user' });
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    throw error;
  }

  const targets = command.args;
  const output = new StandardOutput();
  const style = {
    colors: pickColors(command.opts().color, output.isTerminal),
    width: process.stdout.columns || WIDTH_WITHOUT_TERMINAL,
  };
  const outcome = await withInterruption((signal) =>
    runTests({
      paths: [join(kitDist, 'conformance-run.js')],
      reporters: [conformanceReporter(targets.length > 0 ? targets : BUILT_IN_TARGETS, style, output.write)],
      env: { TSTEST_CONFORMANCE_TARGETS: JSON.stringify(targets) },
      // Under tsx, a module finds tstest-kit/storage even in a project that has not installed it.
      tsx: targets.some((target) => existsSync(target)),
      signal,
    }),
  );
  output.flush();
  const unopened = caseResults(outcome).filter(isFailedOpen);
  if (unopened.some(({ failures }) => failures[0]?.actual?.startsWith('InvalidConfig:'))) return 2;
  return outcome.ok ? 0 : 1;
}
