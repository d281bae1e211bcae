import type { FaultRule } from '../../../ts/server/index.js';
import type { Case, CaseContext } from '../case.js';
import { Difference, holds } from '../checks.js';
import type { Sandbox } from '../sandbox.js';
import { OPERATIONS, type Operation } from './faults-operations.js';

type Name = keyof typeof OPERATIONS;

interface Failure {
  /** Opens a rule. */
  when: string;
  rule: FaultRule;
  on: Name[];
}

const ALL = Object.keys(OPERATIONS) as Name[];
const allBut = (...names: Name[]): Name[] => ALL.filter((name) => !names.includes(name));

/** With `times: 1` a client's retry is tested, and without it what the client does once it has given up. */
const FAILURES: Record<string, Failure> = {
  refused: { when: 'When it is refused', rule: { error: 'AccessDenied' }, on: allBut('get-large', 'completion') },
  'reset-before': {
    when: 'After a reset before the request ran',
    rule: { reset: 'before', times: 1 },
    on: allBut('get-large', 'completion', 'move-delete'),
  },
  'reset-after': {
    when: 'After a reset in place of the answer',
    rule: { reset: 'after', times: 1 },
    on: allBut('get-large', 'part'),
  },
  truncated: {
    when: 'When the answer is cut short',
    rule: { truncate: true, times: 1 },
    on: allBut('put', 'part', 'move-delete'),
  },
  'always-truncated': { when: 'When every answer is cut short', rule: { truncate: true }, on: ['get-large', 'range'] },
  'error-in-200': {
    when: 'When every answer is an error inside a 200',
    rule: { errorIn200: 'InternalError' },
    on: ['completion', 'copy', 'move'],
  },
};

/** Runs the operations at once, each with a fault of its own, and judges them when all faults are gone. */
async function disturb(store: Sandbox, { faults }: CaseContext, rule: FaultRule, names: Name[]): Promise<void> {
  const operations: Operation[] = names.map((name) => OPERATIONS[name]);
  const calls = await Promise.all(operations.map((operation) => operation.prepare(store)));
  const added = operations.map(({ request, key }) =>
    // The store may put a prefix of its own in front.
    faults.add({ ...rule, operation: request, key: key && ((sent: string) => sent.endsWith(store.prefix + key)) }),
  );
  const verdicts = await Promise.all(calls.map((call) => call()));
  for (const fault of added) fault.remove();
  for (const [index, { request }] of operations.entries()) {
    const { fired } = added[index];
    holds(`how often the fault on ${request} fired`, fired, 'at least once', fired > 0);
    await verdicts[index]().catch((error: unknown) => {
      if (error instanceof Difference && names.length > 1) error.message = `${names[index]}: ${error.message}`;
      throw error;
    });
  }
}

/** A client waits up to a second after each SlowDown, so all operations wait together, in one case. */
const throttled: Case = {
  id: 'throttled',
  rule: 'When throttled, each of put, multipart upload, get, list, copy, move and batch delete is right or fails.',
  run(store, context) {
    const isOffered = ({ needs = [] }: Operation): boolean => needs.every((each) => store.capabilities[each]);
    const names = allBut('get-large', 'completion', 'move-delete').filter((name) => isOffered(OPERATIONS[name]));
    return disturb(store, context, { error: 'SlowDown', times: 1 }, names);
  },
};

export const faults: Case[] = [
  throttled,
  ...Object.entries(FAILURES).flatMap(([failure, { when, rule, on }]) =>
    on.map((name): Case => {
      const { subject, outcome, needs }: Operation = OPERATIONS[name];
      return {
        id: `${failure}-${name}`,
        rule: `${when}, ${subject} ${outcome}.`,
        needs,
        run: (store, context) => disturb(store, context, rule, [name]),
      };
    }),
  ),
];
