import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { StandardOutput } from '../cli/standard-output.js';
import type { TestOutcome } from '../events.js';
import { kitDist } from '../kit.js';
import { pickColors } from '../report/colors.js';
import { defuseCommands } from '../report/defuse-commands.js';
import { runTests } from '../run-tests.js';
import { buildReport } from './build-report.js';
import { openRecorder } from './open-recorder.js';
import { openOutputs } from './outputs.js';
import { parseOptions } from './parse-options.js';
import { Progress } from './progress.js';
import { readKnown } from './read-known.js';
import { secretHider } from './secrets.js';
import { selectionPattern, selectionProblems } from './selection.js';
import { formatTerminal } from './terminal/index.js';
import { readTestName } from './test-name.js';
import { withGentleStop } from './with-gentle-stop.js';

const WIDTH_WITHOUT_TERMINAL = 120;

function isMalformedTarget({ name, failures }: TestOutcome): boolean {
  return readTestName(name).id === 'setup.open' && failures[0]?.actual?.startsWith('InvalidConfig:') === true;
}

/**
 * Runs `tstest conformance ARGS` and resolves to 0, to 1 if a case failed or regressed, or to 2 for a malformed target or a filter
 * that names nothing. Other wrong usage rejects before anything runs.
 */
export async function runConformanceCommand(args: string[]): Promise<number> {
  const options = parseOptions(args);
  const { targets } = options;
  const known = options.known === undefined ? {} : await readKnown(options.known);
  const recorder = await openRecorder(options);
  const outputs = openOutputs(options);
  const hideSecrets = secretHider(targets, process.env);
  const progress = new Progress(options, hideSecrets);
  const startedAt = new Date();

  return withGentleStop(progress.say, async (stop) => {
    const outcome = await runTests({
      paths: [join(kitDist, 'conformance-run.js')],
      reporters: [progress],
      grep: selectionPattern(options),
      tags: [],
      env: {
        TSTEST_CONFORMANCE_TARGETS: JSON.stringify(targets),
        TSTEST_CONFORMANCE_KNOWN: JSON.stringify(known),
        TSTEST_CONFORMANCE_SEED: String(options.seed),
        TSTEST_CONFORMANCE_CREATE_BUCKETS: String(options.createBuckets === true),
        TSTEST_CONFORMANCE_STOP: stop.file,
      },
      // Under tsx, a module finds tstest-kit/storage even in a project that has not installed it.
      tsx: targets.some((target) => existsSync(target)),
      signal: stop.signal,
    });
    const { plans } = progress;
    const report = buildReport(outcome, { options, startedAt, plans, stopped: stop.requested, hideSecrets });
    const unwritten = outputs.writeFiles(report);

    const stdout = new StandardOutput();
    const style = {
      colors: pickColors(options.color, stdout.isTerminal),
      width: process.stdout.columns || WIDTH_WITHOUT_TERMINAL,
    };
    if (outputs.forStdout) stdout.write(outputs.forStdout(report));
    else defuseCommands(stdout.write)(formatTerminal(report, style));
    stdout.flush();
    for (const message of unwritten) progress.say(`tstest: ${message}`);

    const tests = outcome.files.flatMap((file) => file.tests);
    if (tests.some(isMalformedTarget) || (!report.interrupted && selectionProblems(options, tests).length > 0))
      return 2;
    const verdict = recorder?.(outcome, report, hideSecrets) ?? 0;
    return report.ok && unwritten.length === 0 ? verdict : 1;
  });
}
