import { statSync } from 'node:fs';
import { Command } from 'commander';
import { percent } from '../cli/option-values.js';
import { readDefaults } from '../cli/read-defaults.js';
import { StandardOutput } from '../cli/standard-output.js';
import { toSafeJson } from '../report/to-safe-json.js';
import { UsageError } from '../usage-error.js';
import type { Comparison } from './compare/index.js';
import { Gate, type GateOptions } from './gate.js';
import { type RunRecord, readHistory, readRecord } from './record/index.js';

const EXAMPLES = `
Examples:
  tstest compare base.json new.json --markdown report.md
  tstest compare records/ --html report.html     the two newest, and the trend of all

Exit codes: 0 no regression, 1 a regression, 2 wrong usage, an unreadable record, or a base that failed.`;

function parse(args: string[]): Command {
  return new Command('tstest compare')
    .description('Compare two records that tstest --save wrote.')
    .usage('[options] BASE.json NEW.json | FOLDER')
    .argument('<base>', 'the earlier record, or a folder whose two newest records are compared')
    .argument('[new]', 'the later record')
    .option('--threshold <percent>', 'the smallest change that matters (default: 10)', percent)
    .option('--markdown <file>', 'write the comparison as Markdown')
    .option('--html <file>', 'write the comparison as one self-contained page')
    .option('--history <folder>', "draw the trend of this folder's records on the page")
    .option('--json', 'print the comparison as JSON, and the table on stderr')
    .option('--no-color', 'print no colour')
    .addHelpText('after', EXAMPLES)
    .showHelpAfterError('Run `tstest compare --help` for the usage.')
    .exitOverride()
    .parse(args, { from: 'user' });
}

async function readFolder(folder: string): Promise<RunRecord[]> {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory())
    throw new UsageError(`tstest compare needs two records or one folder, and ${folder} is not a folder.`);
  const { records, problems } = await readHistory(folder);
  // The unreadable one may be the newest, and then two older runs would pass in its place.
  if (problems.length > 0) throw new UsageError(problems.join('\n'));
  if (records.length < 2)
    throw new UsageError(`A comparison needs two records, and ${folder} holds ${records.length}. Add one with --save.`);
  return records;
}

function toJson({ base, next, ...rest }: Comparison, ok: boolean): string {
  const [before, after] = [base, next].map(({ startedAt, ok, commit, machine }) => ({
    startedAt,
    ok,
    commit,
    machine,
  }));
  return `${toSafeJson({ format: 'tstest-comparison', version: 1, ok, base: before, next: after, ...rest })}\n`;
}

/** Runs `tstest compare ARGS`, and resolves to its exit code. */
export async function runCompareCommand(args: string[]): Promise<number> {
  const command = parse(args);
  const { json, ...given } = command.opts<GateOptions & { json?: boolean }>();
  const [first, second] = command.args;
  const records = second === undefined ? await readFolder(first) : [await readRecord(first), await readRecord(second)];
  const gate = await Gate.open({
    ...given,
    threshold: given.threshold ?? (readDefaults(process.cwd()).threshold as number | undefined),
    stdoutTaken: json,
    otherFiles: command.args.map((file) => ['A record', file]),
  });
  if (second === undefined) gate.history ??= records;

  const output = new StandardOutput();
  const [base, next] = records.slice(-2);
  const { comparison, exitCode } = gate.judge(base, next);
  if (json) output.write(toJson(comparison, exitCode === 0));
  output.flush();
  return exitCode;
}
