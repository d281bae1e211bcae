import { AssertionError, format } from '../expect/index.js';
import type { Attempt } from './attempt.js';

/** As JSON. Keeps a snapshot below the protocol's limit for a block. */
const MAX_SNAPSHOT_LENGTH = 4_000_000;

/** Compares a value with its stored snapshot, or notes it for storing if there is none. Returns the mismatch. */
export function matchSnapshot(attempt: Attempt, value: unknown, label: string | undefined): AssertionError | undefined {
  const { test, session, newSnapshots } = attempt;
  const { snapshots, options } = session.output;
  if (!test) throw new Error('A snapshot works only in a test and in its beforeEach and afterEach hooks.');
  if (!snapshots) {
    throw new Error('Snapshots need the runner, which reads and stores them. Run this file with: npx tstest <file>');
  }
  const owner = test.occurrence > 1 ? `${test.name} (${test.occurrence})` : test.name;
  const name = label === undefined ? `${owner} #${++attempt.unnamedSnapshots}` : `${owner}: ${label}`;
  const actual = format(value);
  const earlier = newSnapshots.get(name);
  const expected = earlier ?? (Object.hasOwn(snapshots, name) ? snapshots[name] : undefined);
  if (actual === expected) return undefined;

  const mayUpdate = options.updateSnapshots || session.settings.updateSnapshots;
  if (earlier !== undefined) {
    return mismatch(`The snapshot "${name}" was taken twice, of different values. Give each a name of its own.`);
  }
  if (!mayUpdate && expected !== undefined) {
    return mismatch(`The snapshot "${name}" differs. If the new value is right, run with --update-snapshots.`);
  }
  if (!mayUpdate && options.forbidNewSnapshots) {
    throw new Error(`The snapshot "${name}" is not stored, and this run may not add any. Record it and commit it.`);
  }
  if (JSON.stringify(actual).length > MAX_SNAPSHOT_LENGTH) {
    throw new Error(`The snapshot "${name}" has over ${MAX_SNAPSHOT_LENGTH} characters. Take a part of it, or a hash.`);
  }
  newSnapshots.set(name, actual);
  return undefined;

  function mismatch(message: string): AssertionError {
    return new AssertionError(message, { expected, actual });
  }
}
