import { resolve } from 'node:path';
import type { Reporter } from '../events.js';
import { isCi } from '../is-ci.js';
import { UsageError } from '../usage-error.js';
import { pickColors } from './colors.js';
import { defuseCommands } from './defuse-commands.js';
import { endInOrder } from './end-in-order.js';
import type { ReporterContext } from './reporter-context.js';
import { TerminalReporter } from './terminal-reporter.js';

export interface ReporterChoices {
  quiet?: boolean;
  verbose?: boolean;
  color: boolean;
  json?: boolean;
  logfile?: boolean;
  /** Each is `NAME` or `NAME=FILE`. */
  reporter?: string[];
  web?: boolean;
  tsx?: boolean;
}

type Factory = (context: ReporterContext, choices: ReporterChoices, isTerminal: boolean) => Promise<Reporter>;

interface Request {
  /** As the user wrote it. */
  flag: string;
  name: string;
  file?: string;
  takesStdout: boolean;
  create: Factory;
}

/** In the order in which they hear of the run's end, so that the terminal's count is the last line. */
const BUILT_IN = new Map<string, Factory>([
  ['junit', async ({ write }) => new (await import('./junit-reporter.js')).JunitReporter(write)],
  ['tap', async ({ write }) => new (await import('./tap-reporter.js')).TapReporter(write)],
  ['json', async ({ write }) => new (await import('./json-reporter.js')).JsonReporter(write)],
  ['github', async ({ write }) => new (await import('./github-reporter.js')).GithubReporter(write)],
  [
    'terminal',
    async ({ write }, choices, isTerminal) =>
      new TerminalReporter({
        write: defuseCommands(write),
        colors: pickColors(choices.color, isTerminal),
        level: choices.quiet ? 'quiet' : choices.verbose ? 'verbose' : 'normal',
        rerunFlags: [...(choices.web ? ['--web'] : []), ...(choices.tsx ? ['--tsx'] : [])],
      }),
  ],
]);
const NAMES = [...BUILT_IN.keys()];

async function readRequest(text: string, cwd: string, flag = `--reporter ${text}`): Promise<Request> {
  const [name, ...rest] = text.split('=');
  const file = rest.length > 0 ? rest.join('=') : undefined;
  if (!name || file === '')
    throw new UsageError(`${flag} is incomplete. Write NAME or NAME=FILE, as in junit=out.xml.`);
  const create = BUILT_IN.get(name.toLowerCase());
  if (create) return { flag, name: name.toLowerCase(), file, takesStdout: !file, create };
  const { loadReporterModule } = await import('./load-reporter-module.js');
  const loaded = await loadReporterModule(name, { cwd, hasFile: file !== undefined, builtIn: NAMES });
  return { flag, name, file, takesStdout: !file && loaded.usesStdout, create: loaded.create };
}

function refuseSharing(requests: Request[], cwd: string): void {
  for (const [index, a] of requests.entries()) {
    for (const b of requests.slice(index + 1)) {
      if (a.file && b.file && resolve(cwd, a.file) === resolve(cwd, b.file))
        throw new UsageError(`${a.flag} and ${b.flag} would write the same file. Give each its own.`);
      if (a.takesStdout && b.takesStdout && !(a.name === 'github' && b.name === 'terminal')) {
        throw new UsageError(
          `${a.flag} and ${b.flag} would both write to stdout. Send one to a file, as in --reporter ${a.name}=FILE.`,
        );
      }
    }
  }
}

async function readRequests({ reporter = [], json }: ReporterChoices, cwd: string): Promise<Request[]> {
  const requests: Request[] = [];
  for (const text of new Set(reporter)) requests.push(await readRequest(text, cwd));
  if (json && !reporter.includes('json')) requests.push(await readRequest('json', cwd, '--json'));
  if (requests.every(({ name, takesStdout }) => !takesStdout || name === 'github')) {
    requests.push(await readRequest('terminal', cwd));
    if (process.env.GITHUB_ACTIONS === 'true' && !requests.some(({ name }) => name === 'github'))
      requests.push(await readRequest('github', cwd));
  }
  requests.sort(
    (a, b) => Number(a.takesStdout) - Number(b.takesStdout) || NAMES.indexOf(a.name) - NAMES.indexOf(b.name),
  );
  refuseSharing(requests, cwd);
  return requests;
}

/** Makes the reporters for one run. A choice that cannot work rejects with a `UsageError`. */
export async function createReporters(
  choices: ReporterChoices,
  output: { write(text: string): void; isTerminal: boolean },
): Promise<Reporter[]> {
  const cwd = process.cwd();
  const requests = await readRequests(choices, cwd);
  const canRedraw = output.isTerminal && process.env.TERM !== 'dumb' && !isCi(process.env);
  const live =
    canRedraw && requests.some(({ name, takesStdout }) => name === 'terminal' && takesStdout)
      ? new (await import('./live-progress.js')).LiveProgress(output.write, pickColors(choices.color, true))
      : undefined;

  const reporters: Reporter[] = live ? [live] : [];
  if (choices.logfile) reporters.push(new (await import('./logs/log-reporter.js')).LogReporter(cwd));
  for (const { file, create } of requests) {
    if (file) {
      const { reportToFile } = await import('./report-to-file.js');
      reporters.push(await reportToFile(file, cwd, (write) => create({ write, cwd }, choices, false)));
    } else reporters.push(await create({ write: live?.write ?? output.write, cwd }, choices, output.isTerminal));
  }
  return endInOrder(reporters);
}
