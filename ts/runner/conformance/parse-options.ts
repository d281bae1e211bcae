import { randomInt } from 'node:crypto';
import { Command, InvalidArgumentError, Option } from 'commander';
import { commaList, percent, regularExpression } from '../cli/option-values.js';

export interface ConformanceOptions {
  targets: string[];
  known?: string;
  seed: number;
  only?: string[];
  grep?: string;
  timings: boolean;
  createBuckets?: boolean;
  color: boolean;
  /** Each is a file, or `-` for stdout. */
  json?: string;
  markdown?: string;
  html?: string;
  save?: string;
  baseline?: string;
  /** In percent. */
  threshold?: number;
}

const SEED_LIMIT = 2 ** 31;

const TARGETS_HELP = `
Targets:
  memory:                             the memory provider
  file:DIR                            the fs provider, in that folder
  s3://BUCKET[/PREFIX]?endpoint=URL   an existing bucket; keys come from AWS_ACCESS_KEY_ID and
                                      AWS_SECRET_ACCESS_KEY or AWS's own files
  smartfs:NAME                        a SmartFs provider: node, durable, memory or bucket; all four
                                      without a name
  smartfs:URL                         the bucket provider of SmartFs, over the store at that URL
  ./my-provider.ts                    a module that exports createProvider, createPlugin or
                                      createFileSystem

The suite writes only below a random prefix, and deletes what it wrote, also after Ctrl+C.`;

function seed(text: string): number {
  if (/^-?\d+$/.test(text) && Math.abs(Number(text)) < SEED_LIMIT) return Number(text);
  throw new InvalidArgumentError(`It must be a whole number below ${SEED_LIMIT}, as a report prints it.`);
}

function caseNames(text: string, earlier: string[] = []): string[] {
  const names = commaList(text.toLowerCase());
  if (names.length > 0 && names.every((name) => /^[\w.-]+$/.test(name))) return [...earlier, ...names];
  throw new InvalidArgumentError('It takes groups and case ids, as in list,write.empty. For a pattern, use --grep.');
}

/** `--json` takes the next word only if that ends in .json, so that `--json ./my-provider.ts` names a target. */
function settleJsonFlag(args: string[]): string[] {
  return args.map((arg, index) => (arg === '--json' && !/\.json$|^-$/i.test(args[index + 1] ?? '') ? '--json=-' : arg));
}

/** Throws a CommanderError after it has printed the help, or what is wrong. */
export function parseOptions(args: string[]): ConformanceOptions {
  const command = new Command('tstest conformance')
    .description('Check that storage providers behave alike, and time them.')
    .argument('[target...]', 'what to check (default: memory, fs and s3)')
    .option('--only <a,b>', 'run only these groups or case ids; repeatable', caseNames)
    .addOption(
      new Option('--grep <regexp>', 'run only cases whose "PROVIDER > ID: RULE" matches')
        .argParser(regularExpression)
        .conflicts('only'),
    )
    .option('--known <file>', 'known differences: JSON or YAML that maps case ids to reasons')
    .option('--seed <n>', 'repeat the random sequences of an earlier run', seed)
    .option('--create-buckets', 'let the suite create and remove buckets of its own on the targets')
    .option('--no-timings', 'leave out the timed operations')
    .option('--json [file.json]', 'write the report as JSON, to stdout or to a file')
    .option('--markdown <file>', 'write the report as Markdown')
    .option('--html <file>', 'write the report as one self-contained page')
    .option('--save <file>', 'write a record of the run, for --baseline and tstest compare')
    .option('--baseline <file>', 'compare requests, bytes and timings with a saved record')
    .option('--threshold <percent>', 'the smallest change in a timing that matters (default: 10)', percent)
    .option('--no-color', 'print without colour')
    .addHelpText('after', TARGETS_HELP)
    .exitOverride()
    .parse(settleJsonFlag(args), { from: 'user' });
  const given = command.opts<Omit<ConformanceOptions, 'targets' | 'seed'> & { seed?: number }>();
  return { ...given, seed: given.seed ?? randomInt(SEED_LIMIT), targets: command.args };
}
