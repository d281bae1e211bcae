import { printable } from '../../text/index.js';
import type { Reporter, RunEvent } from '../events.js';
import { defuseCommands } from '../report/defuse-commands.js';
import type { ConformanceOptions } from './parse-options.js';
import { selectionPattern } from './selection.js';
import { readTestName, type TestName } from './test-name.js';

const CLEAR_LINE = '\r\x1b[K';

/** What stderr shows during a run: each target's plan, what the provider prints, and on a terminal one line of progress. */
export class Progress implements Reporter {
  /** By provider. */
  readonly plans = new Map<string, string>();
  private readonly isLive = process.stderr.isTTY && process.env.TERM !== 'dumb';
  private readonly write = defuseCommands((text) => void process.stderr.write(text));
  private isShowingProgress = false;
  private current?: TestName;
  private finished = 0;

  constructor(
    private readonly options: ConformanceOptions,
    private readonly hideSecrets: (text: string) => string,
  ) {
    // A closed terminal must not cut the clean-up short.
    process.stderr.on('error', () => {});
  }

  readonly say = (line: string): void => this.print(`${line}\n`);

  onEvent(event: RunEvent): void {
    if (event.type === 'test:start') {
      this.current = readTestName(event.name);
      if (this.isLive) this.showProgress(`${this.finished} done, now ${this.current.provider} ${this.current.id}`);
    } else if (event.type === 'test:end') {
      if (!event.test.filtered) this.finished++;
    } else if (event.type === 'output') {
      const planner =
        event.stream === 'stdout' && this.current?.id === 'setup.plan' ? this.current.provider : undefined;
      if (planner === undefined) this.print(event.text);
      else this.takePlan(planner, event.text.trim());
    } else if (event.type === 'warning') {
      // The runner's advice on slow files names a flag that this command does not have.
      if (!event.message.includes('--timeout')) this.say(event.message);
    } else if (event.type === 'run:end') this.print('');
  }

  /** The suite states the cost of all its cases, whatever the filter. The built-in targets cost nothing. */
  private takePlan(provider: string, line: string): void {
    const plan = selectionPattern(this.options) ? `${line} This run is a part of that.` : line;
    this.plans.set(provider, plan);
    if (this.options.targets.length > 0) this.say(plan);
  }

  private showProgress(line: string): void {
    process.stderr.write(CLEAR_LINE + printable(line).slice(0, (process.stderr.columns || 80) - 1));
    this.isShowingProgress = true;
  }

  private print(text: string): void {
    if (this.isShowingProgress) process.stderr.write(CLEAR_LINE);
    this.isShowingProgress = false;
    if (text) this.write(printable(this.hideSecrets(text), '\n\t'));
  }
}
