import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { startClusterServer } from '../../server/index.js';
import type { Context } from '../context.js';
import { howToConnect } from '../serve/index.js';
import { explained, toCliError } from './explained.js';
import { type NodeConfig, nodeConfig, type StartFlags } from './node-config.js';
import { describeStart, type Started } from './started.js';
import type { Report } from './supervisor.js';

export const startNode = explained(async (context: Context, flags: StartFlags): Promise<void> => {
  const config = await nodeConfig(context, flags);
  const { signal = new AbortController().signal, stderr } = context.io;
  if (!flags.foreground) return announce(context, config, await startDetached(context, config, signal));
  const format = context.output.json ? 'json' : config.logging?.format;
  const server = await startClusterServer(
    { ...config, logging: { ...config.logging, format, stream: stderr } },
    signal,
  );
  try {
    await announce(context, config, await describeStart(server));
    if (!signal.aborted) await Promise.race([server.node.ended, once(signal, 'abort')]);
  } finally {
    await server.stop();
  }
});

/** Leaves a supervisor running only if it resolves. */
async function startDetached({ output }: Context, config: NodeConfig, signal: AbortSignal): Promise<Started> {
  signal.throwIfAborted();
  const root = dirname(createRequire(import.meta.url).resolve('tstest-kit/package.json'));
  const child = spawn(process.execPath, [join(root, 'dist', 'cluster-supervisor.cjs')], {
    cwd: '/',
    detached: true,
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
  });
  const exited = once(child, 'exit');
  const giveUp = (): boolean => child.kill();
  signal.addEventListener('abort', giveUp);
  try {
    const outcome = await new Promise<Report | undefined>((done, fail) => {
      child.on('error', fail).once('disconnect', () => done(undefined));
      child.on('message', (report: Report) => ('line' in report ? relay(output, report.line) : done(report)));
      child.send(config, () => {});
    });
    if (outcome && 'started' in outcome && !signal.aborted) {
      child.send('detach', () => {});
      await Promise.race([once(child, 'disconnect'), exited]);
      child.unref();
      return outcome.started;
    }
    const [code, killedBy] = await exited;
    const unexplained = { message: `The supervisor ended with ${killedBy ?? `code ${code}`}` };
    throw toCliError(outcome && 'failure' in outcome ? outcome.failure : unexplained);
  } finally {
    signal.removeEventListener('abort', giveUp);
  }
}

/** Passes on a line of the node's log. */
function relay(output: Context['output'], line: string): void {
  const { level, msg, time: _, ...fields } = JSON.parse(line);
  if (level !== 'info') output.warn([msg, ...Object.entries(fields).map((pair) => pair.join(' '))].join('; '));
  else if (msg.startsWith('Waiting')) output.note(msg);
}

async function announce({ output }: Context, { storage }: NodeConfig, started: Started): Promise<void> {
  const { url, accessKey, credentialsFile, caFile, serving, status } = started;
  output.done(
    `The node ${status.nodeId} ${serving ? 'is serving' : `is up, and does not serve yet. ${status.summary}`}`,
  );
  for (const line of status.layout?.guarantees ?? []) output.note(`  ${line}`);
  if (status.state === 'forming')
    output.note('  Run "s3cli cluster token" here, and "s3cli cluster join" on each other node.');
  if (status.state === 'forming' && status.nodes[0].address.startsWith('127.')) {
    output.warn(
      'Only nodes on this machine can join. For other machines, destroy this node and start it with --address.',
    );
  }
  for (const warning of status.warnings.filter((each) => !each.startsWith('Ceph: '))) output.warn(warning);
  const connection = {
    descriptor: { url, accessKey, region: 'us-east-1' },
    directory: storage.directory,
    authEnabled: true,
    keysFile: credentialsFile,
    certificateFile: caFile ?? undefined,
  };
  for (const line of howToConnect(connection)) output.note(line);
  await output.result(started, [], url);
}
