import { onScopeEnd, type TapTools, tap } from '../tap/index.js';
import { type Case, NotApplicable } from './case.js';
import { GROUPS } from './cases/index.js';
import type { Sandbox } from './sandbox.js';
import { type OpenStore, Session } from './session.js';
import { measure, TIMINGS } from './timings.js';

export interface ConformanceOptions {
  /** Whether to time each operation after the cases. True by default. */
  timings?: boolean;
  /** The limit for each case, in milliseconds. Two minutes by default. */
  timeout?: number;
}

/**
 * Registers the suite on `tap`, as tests named `NAME > GROUP.ID: RULE` and tagged `conformance` and with their group.
 * It writes only below a random prefix, and deletes what it wrote.
 */
export function conformance(name: string, open: OpenStore, options: ConformanceOptions = {}): void {
  if (typeof open !== 'function') {
    throw new TypeError("conformance(name, open) needs a function that opens the store: () => openStore('memory:').");
  }
  const { timings = true, timeout = 120_000 } = options;
  const session = new Session(open);

  function register(group: string, id: string, rule: string, run: (tools: TapTools) => Promise<unknown>): void {
    tap
      .tags('conformance', group)
      .timeout(timeout)
      .test(`${group}.${id}: ${rule}`, async (tools) => {
        try {
          await run(tools);
        } catch (error) {
          if (error instanceof NotApplicable) tools.skip(error.message);
          throw error;
        }
      });
  }

  function registerCases(isWanted: (each: Case) => boolean): void {
    for (const [group, cases] of Object.entries(GROUPS)) {
      for (const each of cases.filter(isWanted)) {
        register(group, each.id, each.rule, () => session.run(`${group}.${each.id}`, each, onScopeEnd));
      }
    }
  }

  tap.describe(name, () => {
    tap.afterAll(() => session.close());
    register('setup', 'open', 'The store opens and takes a write.', () => session.connect());
    registerCases(({ runsLast }) => !runsLast);
    for (const timing of timings ? TIMINGS : []) {
      register('timing', timing.id, timing.subject, (tools) => {
        const run = async (store: Sandbox): Promise<void> => {
          for (const { name, value, unit } of await measure(store, timing)) tools.metric(name, value, unit);
        };
        return session.run(`timing.${timing.id}`, { run }, onScopeEnd);
      });
    }
    registerCases(({ runsLast = false }) => runsLast);
    register('setup', 'clean-up', 'Nothing that the suite wrote is left.', () => session.sweep());
  });
}
