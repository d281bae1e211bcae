import { appendFileSync, existsSync } from 'node:fs';
import { printable } from '../../text/index.js';
import { pickColors } from '../report/colors.js';
import { defuseCommands } from '../report/defuse-commands.js';
import { toSafeJson } from '../report/to-safe-json.js';
import { UsageError } from '../usage-error.js';
import { type Comparison, compareRecords } from './compare/index.js';
import { findGaps } from './find-gaps.js';
import { OutputFile } from './output-file.js';
import { MAX_RECORD_BYTES, type RunRecord, readHistory, readRecord } from './record/index.js';
import { formatMarkdown, formatPage, formatTerminal } from './report/index.js';
import { say } from './say.js';

/** In percent. */
export const DEFAULT_THRESHOLD = 10;
const WIDTH_WITHOUT_TERMINAL = 120;
const GAPS_NAMED = 3;
const NOTHING_COMPARED = 'NOTHING WAS COMPARED that could fail the gate';

export interface GateOptions {
  save?: string;
  baseline?: string;
  /** In percent. */
  threshold?: number;
  markdown?: string;
  html?: string;
  history?: string;
  color: boolean;
  /** Whether stdout carries a document for a program, so that the table must go to stderr. */
  stdoutTaken?: boolean;
  /** The other files that the command reads or writes, each with the flag or argument that names it. */
  otherFiles?: [name: string, file: string][];
}

export interface Circumstances {
  /** Whether the two records were measured in turns. */
  paired?: boolean;
  warnings?: string[];
}

export interface Judgement {
  comparison: Comparison;
  /** 1 for a regression, and otherwise 2 when the base's failures kept something from being compared. */
  exitCode: number;
}

function refuseSharing(outputs: OutputFile[], { baseline, otherFiles = [] }: GateOptions): void {
  const taken = new Map(otherFiles.map(([name, file]) => [OutputFile.locate(file), name]));
  const claim = (flag: string, name: string): void => {
    const other = taken.get(OutputFile.locate(name));
    if (other && `${other} ${flag}` !== '--baseline --save')
      throw new UsageError(`${other} and ${flag} both use ${name}. Give each its own file.`);
    taken.set(OutputFile.locate(name), flag);
  };
  if (baseline !== undefined) claim('--baseline', baseline);
  for (const { flag, name } of outputs) claim(flag, name);
}

/** What a run, the conformance suite and `tstest compare` share: the files before, and the verdict and reports after. */
export class Gate {
  private readonly files: Partial<Record<'save' | 'markdown' | 'html', OutputFile>> = {};
  private readonly warnings: string[] = [];
  private baseline?: RunRecord;
  /** For the trend, oldest first. */
  history?: RunRecord[];

  private constructor(private readonly options: GateOptions) {}

  /** Reads every input and tries every output, so that a mistake costs no run. */
  static async open(options: GateOptions): Promise<Gate> {
    const gate = new Gate(options);
    const { files, warnings } = gate;
    const { baseline, history, html } = options;
    if (history !== undefined && html === undefined)
      throw new UsageError('--history draws a trend on the page. Add --html FILE.');
    for (const key of ['save', 'markdown', 'html'] as const) {
      const name = options[key];
      if (name !== undefined) files[key] = new OutputFile(`--${key}`, name);
    }
    refuseSharing(Object.values(files), options);
    if (baseline !== undefined && (existsSync(baseline) || OutputFile.locate(baseline) !== files.save?.path))
      gate.baseline = await readRecord(baseline);
    for (const file of Object.values(files)) file.check();
    if (history !== undefined && existsSync(history)) {
      const { records, problems } = await readHistory(history);
      gate.history = records;
      warnings.push(...problems.map((problem) => `Left out of the trend: ${problem}`));
    } else if (history !== undefined) warnings.push(`There is no trend, because there is no folder ${history}.`);
    for (const file of [files.markdown, files.html]) if (file && !isJobSummary(file)) file.clear();
    return gate;
  }

  /** Saves the record, compares it with `base`, and gives the exit code of the whole command. */
  conclude(next: RunRecord, base: RunRecord | undefined = this.baseline, circumstances?: Circumstances): number {
    const { baseline } = this.options;
    let exitCode = 0;
    try {
      if (base) exitCode = this.judge(base, next, circumstances).exitCode;
    } finally {
      this.save(next);
    }
    if (baseline !== undefined && !this.baseline) {
      const message = `${NOTHING_COMPARED}, because there was no ${baseline} yet. The next run will be compared with this one.`;
      say(message);
      annotate(message);
      this.writeMarkdown(`**${NOTHING_COMPARED}, because there was no baseline yet.**\n`);
    }
    return next.ok ? exitCode : 1;
  }

  /** Takes the place of `conclude` for a run that was stopped. */
  abandon(): number {
    const { save } = this.files;
    say(`The run was interrupted, so nothing was ${save ? `saved to ${save.name}` : 'compared'}.`);
    return 1;
  }

  private save(record: RunRecord): void {
    const { save } = this.files;
    if (!save) return;
    const text = `${toSafeJson(record)}\n`;
    if (Buffer.byteLength(text) > MAX_RECORD_BYTES)
      throw new UsageError(`The record is too large to be read again, so ${save.name} stays as it was. Use --shard.`);
    save.write(text);
    say(`Saved the run to ${save.name}.`);
  }

  /** Compares two records, prints the table and writes the reports. */
  judge(base: RunRecord, next: RunRecord, { paired = false, warnings = [] }: Circumstances = {}): Judgement {
    const { threshold = DEFAULT_THRESHOLD, color, stdoutTaken } = this.options;
    const found = compareRecords(base, next, { threshold: threshold / 100, paired });
    const gaps = findGaps(base, next);
    const alarms = describeGaps(gaps);
    const comparison = { ...found, warnings: [...alarms, ...warnings, ...found.warnings, ...this.warnings] };

    const stream = stdoutTaken ? process.stderr : process.stdout;
    const colors = pickColors(color, stream.isTTY === true);
    const table = formatTerminal(comparison, { colors, columns: stream.columns || WIDTH_WITHOUT_TERMINAL });
    defuseCommands((text) => stream.write(text))(`\n${table}`);
    if (alarms.length > 0) annotate(alarms[0]);
    else if (found.entries.every(({ kind }) => kind === 'timing'))
      annotate(`${NOTHING_COMPARED}: no benchmark or exact metric is in both runs.`);
    this.writeMarkdown(formatMarkdown(comparison));
    this.files.html?.write(formatPage(comparison, this.history));

    const regressed = comparison.entries.some(({ regression }) => regression);
    return { comparison, exitCode: regressed ? 1 : gaps.length > 0 ? 2 : 0 };
  }

  private writeMarkdown(text: string): void {
    const { markdown } = this.files;
    const { GITHUB_ACTIONS, GITHUB_STEP_SUMMARY: summary } = process.env;
    const named = markdown !== undefined && isJobSummary(markdown);
    if (!named) markdown?.write(text);
    if (!summary || !(named || GITHUB_ACTIONS === 'true')) return;
    try {
      appendFileSync(summary, `\n${text}`);
    } catch (error) {
      say(`Cannot add to the job summary: ${(error as Error).message}.`);
    }
  }
}

/** Nobody opens the log of a green job, so this puts the message on the run's page. */
function annotate(message: string): void {
  if (process.env.GITHUB_ACTIONS === 'true')
    process.stderr.write(`::warning title=tstest::${printable(message).replaceAll('%', '%25')}\n`);
}

/** Other commands of the same step write there too, so it is only ever added to. */
function isJobSummary({ path }: OutputFile): boolean {
  const { GITHUB_STEP_SUMMARY: summary } = process.env;
  return !!summary && OutputFile.locate(summary) === path;
}

function describeGaps(gaps: string[]): string[] {
  if (gaps.length === 0) return [];
  const more = gaps.length > GAPS_NAMED ? ` and ${gaps.length - GAPS_NAMED} more` : '';
  return [`THE BASE FAILED, so this is not a pass. Not compared: ${gaps.slice(0, GAPS_NAMED).join(', ')}${more}.`];
}
