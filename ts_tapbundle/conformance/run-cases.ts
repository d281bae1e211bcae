import { NotApplicable } from './case.js';
import { GROUPS } from './cases/index.js';
import type { Difference } from './checks.js';
import { type OpenStore, Session, type SessionOptions } from './session.js';

export type CaseOutcome = { id: string } & (
  | { status: 'passed' }
  | { status: 'skipped'; reason: string }
  | { status: 'failed'; error: Difference }
);

export interface RunCasesOptions extends SessionOptions {
  /** Full ids or names of groups. Every case by default. */
  only?: string[];
  /** Ends the run at the first failure. */
  bail?: boolean;
}

/** Runs cases in this process without tap, for the suite's own tests. It closes the store. */
export async function runCases(open: OpenStore, options: RunCasesOptions = {}): Promise<CaseOutcome[]> {
  const { only, bail } = options;
  const all = Object.entries(GROUPS).flatMap(([group, cases]) =>
    cases.map((each) => ({ names: [`${group}.${each.id}`, group], each })),
  );
  const unknown = only?.find((name) => !all.some(({ names }) => names.includes(name)));
  if (unknown) throw new Error(`There is no case or group "${unknown}".`);
  const session = new Session(open, options);
  const outcomes: CaseOutcome[] = [];
  for (const { names, each } of all) {
    if (only && !names.some((name) => only.includes(name))) continue;
    const [id] = names;
    let cleanUp: (() => Promise<void>) | undefined;
    try {
      await session.run(id, each, (deferred) => {
        cleanUp = deferred;
      });
      outcomes.push({ id, status: 'passed' });
    } catch (error) {
      if (error instanceof NotApplicable) outcomes.push({ id, status: 'skipped', reason: error.message });
      else outcomes.push({ id, status: 'failed', error: error as Difference });
    }
    await cleanUp?.();
    if (bail && outcomes.at(-1)?.status === 'failed') break;
  }
  await session.close();
  return outcomes;
}
