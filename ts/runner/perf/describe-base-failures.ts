import type { RunOutcome } from '../events.js';
import type { Checkout } from './checkout/index.js';
import type { Measured } from './measure/index.js';

const NAMED = 5;
const LONGEST_MESSAGE = 300;
const ADVICE =
  'The base holds only committed files, and the packages that are installed now. If it needs a build, pass --base-setup, as in --base-setup "npm run build". If it needs other packages, pass --base-install.';

/** Warnings that say what failed in the base, whose run printed nothing. */
export function describeBaseFailures(outcome: RunOutcome, measured: Measured, { cwd }: Checkout): string[] {
  if (outcome.files.length === 0) return ['The base has none of these test files.'];
  const failures = [
    ...outcome.files.flatMap(({ file, failures, tests }) => [
      ...failures.slice(0, 1).map(({ message }) => [file.path, message]),
      ...tests
        .filter(({ status }) => status === 'failed')
        .map(({ name, failures }) => [`${file.path} > ${name}`, failures[0]?.message ?? '']),
    ]),
    ...measured.failures.map(({ path, name, failure }) => [`${path} > ${name}`, failure.message]),
  ];
  const shorten = (message: string): string => message.split('\n')[0].replaceAll(cwd, '.').slice(0, LONGEST_MESSAGE);
  const lacksSomething = failures.some(([, message]) => /cannot find|ENOENT|not provide an export/i.test(message));
  return [
    ...failures.slice(0, NAMED).map(([place, message]) => `In the base, ${place} failed: ${shorten(message)}`),
    ...(failures.length > NAMED ? [`The base had ${failures.length - NAMED} more failures.`] : []),
    ...(lacksSomething ? [ADVICE] : []),
  ];
}
