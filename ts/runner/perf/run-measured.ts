import { realpathSync } from 'node:fs';
import type { Arguments } from '../cli/parse-arguments.js';
import type { StandardOutput } from '../cli/standard-output.js';
import { isTapSource } from '../discover/file-markers.js';
import { DEFAULT_PATH, findTestFiles } from '../discover/find-test-files.js';
import type { RunOutcome } from '../events.js';
import { createReporters } from '../report/create-reporters.js';
import type { InternalRunOptions } from '../run-options.js';
import { runTests } from '../run-tests.js';
import { UsageError } from '../usage-error.js';
import { Checkout } from './checkout/index.js';
import { median } from './compare/averages.js';
import { describeBaseFailures } from './describe-base-failures.js';
import { DEFAULT_THRESHOLD, Gate } from './gate.js';
import { type Measured, type MeasureOptions, measureAgainst, measureAlone } from './measure/index.js';
import { buildRecord, describeWorkTree } from './record/index.js';
import { formatValue } from './report/figures.js';
import { runBase } from './run-base.js';
import { say } from './say.js';

interface Job {
  options: Arguments & { paths: string[]; signal: AbortSignal };
  cwd: string;
  gate: Gate;
  output: StandardOutput;
}

/** Runs the user's tests with their reporters. Benchmarks are only proved here, and measured afterwards. */
async function runWorkTree({ options, output }: Job): Promise<RunOutcome> {
  try {
    const reporters = await createReporters(options, output);
    const proving: InternalRunOptions = { ...options, reporters, proveBenchmarks: true };
    return await runTests(proving);
  } finally {
    output.flush();
  }
}

function measureOptions({ threshold = DEFAULT_THRESHOLD, quiet, ...options }: Job['options']): MeasureOptions {
  const { env, signal, timeoutSeconds, tsx, snapshotDir } = options;
  const onFile: MeasureOptions['onFile'] = ({ path, runtime, benchmarks }) => {
    if (!quiet) say(`Measuring ${benchmarks} benchmark${benchmarks === 1 ? '' : 's'} of ${path} in ${runtime}.`);
  };
  return { env, signal, timeoutSeconds, tsx, snapshotDir, threshold: threshold / 100, onFile, onAdvice: say };
}

function sayFailures({ failures }: Measured): void {
  for (const { path, name, failure } of failures) say(`${path} > ${name} FAILED while measured: ${failure.message}`);
}

/** Without a comparison, nothing else would show what was measured. */
function sayTimings({ benchmarks }: Measured): void {
  for (const { path, runtime, name, measurements } of benchmarks) {
    const typical = median(measurements.flatMap(({ samples }) => samples));
    say(`${path} (${runtime}) > ${name}: ${formatValue(typical, { kind: 'benchmark', unit: 'ms' })} a call`);
  }
}

async function runAlone(job: Job): Promise<number> {
  const { options, cwd, gate } = job;
  const facts = { startedAt: new Date(), commit: await describeWorkTree(cwd) };
  const outcome = await runWorkTree(job);
  if (options.signal.aborted) return gate.abandon();
  const measured = await measureAlone({ cwd, outcome, options: measureOptions(options) });
  if (options.signal.aborted) return gate.abandon();
  sayFailures(measured);
  if (options.baseline === undefined) {
    if (!options.quiet) sayTimings(measured);
    for (const warning of measured.warnings) say(warning);
  }
  return gate.conclude(buildRecord(outcome, { ...facts, measured }), undefined, { warnings: measured.warnings });
}

/** An absolute path would lead the base back to the work tree's files, and they would be compared with themselves. */
async function makePortable({ options, cwd }: Job, checkout: Checkout): Promise<Job['options']> {
  for (const file of await findTestFiles(options.paths, cwd)) {
    if (isTapSource(file))
      throw new UsageError('--against runs test files, and cannot run TAP that was printed earlier.');
    if (!checkout.portable(file))
      throw new UsageError(`--against: ${file} is outside the repository, so it has no base.`);
  }
  const { TSX_TSCONFIG_PATH: tsconfig } = process.env;
  return {
    ...options,
    paths: options.paths.map((path) => checkout.portable(path) ?? path),
    env: tsconfig ? { TSX_TSCONFIG_PATH: checkout.portable(tsconfig) ?? tsconfig } : undefined,
  };
}

async function runAgainst(job: Job, checkout: Checkout): Promise<number> {
  const { cwd, gate } = job;
  const options = await makePortable(job, checkout);
  const { signal } = options;
  await checkout.fill(options, signal).catch((error) => (signal.aborted ? undefined : Promise.reject(error)));
  if (signal.aborted) return gate.abandon();

  const facts = { startedAt: new Date(), commit: await describeWorkTree(cwd) };
  const next = await runWorkTree(job);
  if (signal.aborted) return gate.abandon();
  if (!options.quiet) say(`Running the tests of ${options.against} (${checkout.commit.hash.slice(0, 7)}).`);
  const base = await runBase(checkout, next, options);
  if (signal.aborted) return gate.abandon();
  const measured = await measureAgainst({
    // A project that is new has no folder in the base.
    base: { cwd: base.files.length > 0 ? checkout.cwd : checkout.folder, outcome: base },
    next: { cwd, outcome: next },
    options: measureOptions(options),
  });
  if (signal.aborted) return gate.abandon();

  sayFailures(measured.next);
  const warnings = new Set([
    ...describeBaseFailures(base, measured.base, checkout),
    ...checkout.warnings,
    ...measured.base.warnings,
    ...measured.next.warnings,
  ]);
  return gate.conclude(
    buildRecord(next, { ...facts, measured: measured.next }),
    buildRecord(base, { ...facts, commit: checkout.commit, measured: measured.base }),
    { paired: true, warnings: [...warnings] },
  );
}

/** A run with `--save`, `--baseline` or `--against`. Resolves to its exit code. */
export async function runMeasured(given: Arguments, output: StandardOutput, signal: AbortSignal): Promise<number> {
  const { against, json, reporter = [], paths = [] } = given;
  const cwd = realpathSync.native('.');
  const gate = await Gate.open({
    ...given,
    stdoutTaken: json || reporter.some((choice) => !/=|^(?:terminal|github)$/i.test(choice)),
    otherFiles: reporter.flatMap((choice): [string, string][] =>
      choice.includes('=') ? [['--reporter', choice.slice(choice.indexOf('=') + 1)]] : [],
    ),
  });
  const job = { options: { ...given, paths: paths.length > 0 ? paths : [DEFAULT_PATH], signal }, cwd, gate, output };
  if (against === undefined) return runAlone(job);
  const checkout = await Checkout.open(against, cwd);
  try {
    return await runAgainst(job, checkout);
  } finally {
    checkout.remove();
  }
}
