import { Command, Option } from 'commander';
import { kitVersion } from '../kit.js';
import type { ReporterChoices } from '../report/create-reporters.js';
import type { RunOptions } from '../run-options.js';
import { commaList, regularExpression, repeated, seconds, shard, wholeNumber } from './option-values.js';

export interface Arguments extends RunOptions, ReporterChoices {}

const EXAMPLES = `
Other commands:
  tstest conformance [TARGET…]   verify and time storage providers

Examples:
  tstest test/                   run every test file under test/
  tstest test/upload.test.ts -v  run one file, with timings
  tstest 'test/**/*.both.ts'     run the files that a glob matches

Exit codes: 0 all passed, 1 a test failed, 2 wrong usage or configuration.`;

/** Throws a `CommanderError` after printing the help, the version or a usage error. */
export function parseArguments(args: string[]): Arguments {
  const command = new Command('tstest')
    .description('Runs TypeScript tests in Node and headless Chromium.')
    .argument('[paths...]', 'files, folders or globs (default: test/)')
    .version(`tstest version ${kitVersion}`, '--version', 'print the version')
    .option('-q, --quiet', 'show only failures and the summary')
    .option('-v, --verbose', 'show all output, and the average and slowest test')
    .option('--no-color', 'print no colour')
    .option('--tags <a,b>', 'run only tests with one of these tags', commaList)
    .option('--grep <regexp>', 'run only tests whose name matches', regularExpression)
    .option('--bail', 'stop after the first failure')
    .option('--timeout <seconds>', 'kill a file that runs for longer', seconds)
    .option('--jobs <n>', 'run this many files at once (default: 1)', wholeNumber)
    .option('--shard <i/n>', 'run the i-th of n parts of the files', shard)
    .option('--startFrom <n>', 'begin with this file number, from 1', wholeNumber)
    .option('--stopAt <n>', 'end with this file number', wholeNumber)
    .option('--web', 'run files that name no runtime in the browser')
    .option('--tsx', 'run Node files under tsx instead of compiling them ahead')
    .addOption(new Option('--isolate <unit>', 'what each Node file gets to itself').choices(['process', 'module']))
    .option('--inspect-brk', 'wait for a debugger before each Node file')
    .option('--update-snapshots', 'replace stored snapshots that differ')
    .option('--snapshot-dir <folder>', 'where snapshots are kept (default: .nogit/test_snapshots)')
    .option('--coverage', 'report which code ran, as text and lcov')
    .option('--coverage-dir <folder>', 'where lcov.info goes (default: coverage)')
    .option('--coverage-include <glob>', 'report on these files, loaded or not; repeatable', repeated)
    .option('--coverage-exclude <glob>', 'leave these files out; repeatable', repeated)
    .option('--json', 'print events as JSON lines')
    .option('--reporter <name[=file]>', 'terminal, json, tap, junit, github or a module; repeatable', repeated)
    .option('--logfile', 'write a log for each file to .nogit/testlogs/')
    .addHelpText('after', EXAMPLES)
    .showHelpAfterError('Run `tstest --help` for the options.')
    .exitOverride()
    .parse(args, { from: 'user' });
  const { timeout, ...options } = command.opts<Arguments & { timeout?: number }>();
  return { ...options, paths: command.args, timeoutSeconds: timeout };
}
