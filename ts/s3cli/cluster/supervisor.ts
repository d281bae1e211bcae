// The process that "s3cli cluster up" leaves running. The configuration comes as a message, since it may hold secrets.
import { once } from 'node:events';
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { startClusterServer } from '../../server/index.js';
import { type Failure, failureOf } from './explained.js';
import type { NodeConfig } from './node-config.js';
import { describeStart, type Started } from './started.js';

export type Report = { line: string } | { started: Started } | { failure: Failure };

const report = (message: Report): Promise<unknown> => new Promise((sent) => process.send?.(message, sent));

async function supervise(): Promise<void> {
  const stopping = new AbortController();
  const stop = (): void => stopping.abort();
  // Until the command says that it has the result, its going away means that it was interrupted or killed.
  process.on('SIGTERM', stop).on('SIGINT', stop).on('SIGHUP', stop).once('disconnect', stop);
  const [config] = (await once(process, 'message')) as [NodeConfig];
  process.once('message', () => process.off('disconnect', stop).disconnect());
  const write = (line: string): void => {
    if (process.connected) return void report({ line });
    try {
      appendFileSync(join(config.storage.directory, 'logs', 'node.log'), line);
    } catch {
      // A full disk must not take the drives on other disks down.
    }
  };
  const logging = { ...config.logging, format: 'json' as const, stream: { write } };
  const server = await startClusterServer({ ...config, logging }, stopping.signal);
  try {
    await report({ started: await describeStart(server) });
    if (!stopping.signal.aborted) await Promise.race([server.node.ended, once(stopping.signal, 'abort')]);
  } finally {
    await server.stop();
  }
}

supervise()
  .catch((error: unknown) => report({ failure: failureOf(error) }))
  .finally(() => process.connected && process.disconnect());
