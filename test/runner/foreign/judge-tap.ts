import { Parser } from 'tap-parser';
import { FileCollector } from '../../../ts/runner/collect/file-collector.js';

/** Judges a stream as `tstest -` does, in chunks of this many bytes. */
export function judgeTap(text, size = Number.POSITIVE_INFINITY) {
  const collector = new FileCollector({ id: 1, path: '-', runtime: 'tap' }, () => {});
  const bytes = Buffer.from(text);
  for (let start = 0; start < bytes.length; start += size)
    collector.output('stdout', bytes.subarray(start, start + size));
  const outcome = collector.finish({ type: 'exit', code: 0 });
  const failures = [...outcome.failures, ...outcome.tests.flatMap((test) => test.failures)];
  return { ...outcome, ok: outcome.status !== 'failed', messages: failures.map(({ message }) => message).join('\n') };
}

export const oracleSaysOk = (text) => Parser.parse(text).findLast(([type]) => type === 'complete')[1].ok;
