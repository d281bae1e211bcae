import { printable } from '../../ts/text/index.js';
import { onScopeEnd, type TapTools, tap } from '../tap/index.js';
import { type Case, NotApplicable } from './case.js';
import { GROUPS } from './cases/index.js';
import { Difference } from './checks.js';
import { GROUP_NEEDS, LACKS } from './means.js';
import { type ConformanceOptions, checkOptions, defaultSeed } from './options.js';
import { type Part, planLine } from './plan.js';
import { Session } from './session.js';
import { stopOnSignal } from './stop-on-signal.js';
import type { Target } from './targets.js';
import { measure, TIMINGS } from './timings.js';

type Run = (tools: TapTools) => Promise<unknown>;

const DEFAULT_TIMEOUT = 600_000;

/** Registers one target's tests. A group that the target is known not to take becomes a single skipped test. */
export function registerSuite({ name, open, lacks }: Target, options: ConformanceOptions): Session {
  checkOptions(options);
  const { timings = true, timeout = DEFAULT_TIMEOUT, seed = defaultSeed() } = options;
  const known = new Map(Object.entries(options.known ?? {}));
  const session = new Session(open, { ...options, seed });

  function register(id: string, rule: string, run: Run): void {
    const reason = known.get(id);
    tap
      .tags('conformance', id.split('.')[0])
      .timeout(timeout)
      .test(`${id}: ${rule}`, async (tools) => {
        try {
          await run(tools);
        } catch (error) {
          if (error instanceof NotApplicable) tools.skip(error.message);
          if (reason !== undefined && isExcusable(id)) tools.todo(reason);
          throw error;
        }
        if (reason === undefined || !isExcusable(id)) return;
        const advice = `it passes now, so remove ${id} from the list of known differences`;
        throw new Difference('a known difference', `a failure, because: ${reason}`, advice);
      });
  }

  function registerCases(isLast: boolean): void {
    for (const [group, cases] of Object.entries(GROUPS)) {
      const means = GROUP_NEEDS[group];
      if (means && lacks.includes(means)) {
        const skip: Run = () => Promise.reject(new NotApplicable(LACKS[means]));
        if (!isLast) register(`${group}.all`, `The ${cases.length} cases of this group.`, skip);
        continue;
      }
      for (const each of cases.filter(({ runsLast = false }) => runsLast === isLast)) {
        register(`${group}.${each.id}`, each.rule, () => session.run(`${group}.${each.id}`, each, onScopeEnd));
      }
    }
  }

  function registerTimings(): void {
    for (const timing of TIMINGS) {
      const id = `timing.${timing.id}`;
      register(id, timing.subject, (tools) => {
        const run: Case['run'] = async (store, context) => {
          const metrics = await measure(store, timing, session.has('traffic') ? context.traffic : undefined);
          for (const { name, value, unit, ...marks } of metrics) tools.metric(name, value, unit, marks);
        };
        return session.run(id, { run }, onScopeEnd);
      });
    }
  }

  tap.describe(name, () => {
    let release: (() => void) | undefined;
    // In a hook, so that the fixtures which `open` makes outlive the first test. A failure is setup.open's to report.
    tap.beforeAll(async () => {
      release = stopOnSignal(() => session.stop());
      await session.open().catch(() => {});
    });
    tap.afterAll(() => session.close().finally(release));
    register('setup.plan', 'The suite says where it will write and what that will cost.', async () => {
      await session.open().catch(() => Promise.reject(new NotApplicable('the store could not be opened')));
      const parts: Part[] = ['cases'];
      if (session.has('faults')) parts.push('faults');
      if (timings) parts.push('timings');
      process.stdout.write(`${planLine(printable(name), session.prefix, parts)}\n`);
    });
    if (known.size > 0) {
      register('setup.known', 'Every known difference names a case.', async () => checkKnown([...known.keys()]));
    }
    register('setup.open', 'The store opens and takes a write.', () => session.connect());
    registerCases(false);
    if (timings) registerTimings();
    registerCases(true);
    register('setup.clean-up', 'Nothing that the suite wrote is left.', () => session.sweep());
  });
  return session;
}

/** Were a failure to open excusable, a run that tested nothing could pass. */
function isExcusable(id: string): boolean {
  const [group] = id.split('.');
  const cases = group === 'timing' ? TIMINGS : Object.hasOwn(GROUPS, group) ? GROUPS[group] : [];
  return id === 'setup.clean-up' || cases.some((each) => `${group}.${each.id}` === id);
}

function checkKnown(ids: string[]): void {
  const strays = ids.filter((id) => !isExcusable(id)).map((id) => printable(id));
  if (strays.length === 0) return;
  const advice = `no case is called ${strays.join(' or ')}, so remove that from the list of known differences`;
  throw new Difference('the known differences', 'ids of cases, such as write.empty', advice);
}
