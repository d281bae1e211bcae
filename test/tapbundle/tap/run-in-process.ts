import { runInContext } from '../../../ts_tapbundle/tap/context.js';
import { hostOutput } from '../../../ts_tapbundle/tap/host-output.js';
import { Session } from '../../../ts_tapbundle/tap/session.js';
import { Tap } from '../../../ts_tapbundle/tap/tap.js';
import type { HostOptions } from '../../../ts_tapbundle_protocol/index.js';
import { parseLines } from '../../protocol/parse-lines.js';

export const never = () => new Promise(() => {});

export const throws = (message: string) => () => {
  throw new Error(message);
};

/** Runs `define` as a test file of its own under a fake host, and reads what it sent. */
export async function runInProcess(define: (tap: Tap) => unknown, options: HostOptions = {}, snapshots = {}) {
  const lines: string[] = [];
  let finishes = 0;
  const host = {
    file: '/a.test.ts',
    options,
    snapshots,
    send: (sent) => lines.push(...sent),
    finish: () => finishes++,
  };
  const session = new Session(hostOutput(host));
  const tap = new Tap(() => session);
  await runInContext({ session }, async () => {
    await define(tap);
    await tap.start();
  });

  const messages = parseLines(lines);
  const contents = (wanted) => messages.filter(({ type }) => type === wanted).map(({ content }) => content);
  const errorsOf = (number) =>
    contents('error').flatMap(({ testNumber, error }) => (testNumber === number ? [error] : []));
  const tests = [];
  for (const [index, { type, content }] of messages.entries()) {
    if (type !== 'test') continue;
    const next = messages[index + 1];
    const metadata = next?.type === 'metadata' ? next.content : content.metadata;
    tests[content.testNumber - 1] = { ...content, ...metadata, errors: errorsOf(content.testNumber) };
  }
  return {
    tests,
    verdicts: tests.map(({ ok, directive }) => directive?.type ?? (ok ? 'pass' : 'fail')),
    fileErrors: errorsOf(undefined).map(({ message }) => message),
    contents,
    finishes,
  };
}
