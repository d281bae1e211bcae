import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { Command, Option } from 'commander';
import { kitVersion } from '../kit.js';
import type { ReporterChoices } from '../report/create-reporters.js';
import type { RunOptions } from '../run-options.js';
import { FLAG_GROUPS, type Flag, keyOf, namesOf } from './flags.js';
import { isMeasured, type PerformanceFlags, refuseMismatches } from './performance-flags.js';
import { readDefaults } from './read-defaults.js';

export interface Arguments extends RunOptions, ReporterChoices, PerformanceFlags {
  watch?: boolean;
  watchIgnore?: string[];
}

type Values = Partial<Arguments> & { timeout?: number };

const EXAMPLES = `
Other commands:
  tstest init                     add a first test and the npm script to a project
  tstest conformance [TARGET…]    verify and time storage providers
  tstest compare BASE NEW         compare two records that --save wrote

Examples:
  tstest                          run every test file under test/
  tstest test/upload.test.ts -v   run one file, with timings
  tstest 'src/**/*.spec.ts'       run the files that a glob matches
  tstest -w --grep upload         rerun the upload tests on every save
  tstest --changed main           run what this branch affects
  tstest --against main           fail if a benchmark got slower than on main
  tstest --jobs 4 --reporter terminal --reporter junit=junit.xml
  node --test --test-reporter=tap | tstest -

Defaults come from package.json, as in "tstest": { "jobs": 4, "bail": true }.
A flag wins over its default, and --no-bail switches one off.

Exit codes: 0 all passed, 1 a test failed or regressed, 2 wrong usage or configuration.`;

/** The option, and for a switch its opposite, which overrides a default from package.json. */
function optionsFor(flag: Flag, heading: string): Option[] {
  const option = new Option(flag.syntax, flag.help).helpGroup(heading);
  if (flag.parse) option.argParser(flag.parse as (text: string) => unknown);
  if (flag.flagOnly || (flag.type !== 'boolean' && flag.type !== 'ref')) return [option];
  const opposite = namesOf(flag).map((name) => (option.negate ? `--${name}` : `--no-${name}`));
  return [option, new Option(opposite.join(', ')).hideHelp()];
}

/** No git ref holds a glob's characters, starts with a dot or ends with a slash. */
function looksLikePath(text: string, cwd: string): boolean {
  return /[*?[\\]|^[./]|\/$/.test(text) || (text !== '' && existsSync(resolve(cwd, text)));
}

/** Flags over the defaults in package.json. Throws a `CommanderError` after printing the help, the version or a usage error. */
export function parseArguments(args: string[], cwd: string = process.cwd()): Arguments {
  const command = new Command('tstest')
    .description('Runs TypeScript tests in Node, headless Chromium, Deno and Bun.')
    .argument('[paths...]', 'files, folders, globs, .tap files, or - for TAP on stdin (default: test/)')
    .version(`tstest version ${kitVersion}`, '--version', 'print the version')
    .helpOption('-h, --help', 'print this help')
    .addHelpText('after', EXAMPLES)
    .showHelpAfterError('Run `tstest --help` for the options.')
    .exitOverride();
  for (const [heading, flags] of Object.entries(FLAG_GROUPS)) {
    for (const option of flags.flatMap((flag) => optionsFor(flag, heading))) command.addOption(option);
  }
  command.parse(args, { from: 'user' });

  const keys = Object.values(FLAG_GROUPS).flat().map(keyOf);
  const given: Values = Object.fromEntries(
    keys.filter((key) => command.getOptionValueSource(key) === 'cli').map((key) => [key, command.getOptionValue(key)]),
  );
  const paths = [...command.args];
  const { changed } = given;
  if (typeof changed === 'string' && !args.includes(`--changed=${changed}`) && looksLikePath(changed, cwd)) {
    paths.unshift(changed);
    given.changed = true;
  }
  if (paths.length > 0) given.paths = paths;

  refuseMismatches(given);

  // A flag also wins over the defaults that contradict it.
  const defaults: Values = readDefaults(cwd);
  if (isMeasured(given)) Object.assign(given, { watch: false, coverage: false });
  if (given.verbose) given.quiet ??= false;
  if (given.quiet) given.verbose ??= false;
  if (given.reporter) given.json ??= false;
  if (given.json) given.reporter ??= defaults.reporter?.filter((choice) => choice.includes('='));

  const { timeout, ...options }: Values = { ...defaults, ...given };
  return { color: true, paths, ...options, timeoutSeconds: timeout };
}
