import { control, destroyNode, type IClusterStatus, nodeIn, stopNode, storesOf } from '../../cluster/index.js';
import { parseDuration } from '../../text/index.js';
import { CliError, usageError } from '../cli-error.js';
import type { Context } from '../context.js';
import { explained } from './explained.js';
import { type NodeFlags, nodeConfig } from './node-config.js';
import { statusLines } from './status-lines.js';

type Confirmable = NodeFlags & { yes?: boolean };

/** The folder, which holds a node. */
async function folderOf(context: Context, { dir }: NodeFlags): Promise<string> {
  const { directory } = (await nodeConfig(context, { dir })).storage;
  await nodeIn(directory);
  return directory;
}

export const showStatus = explained(async (context: Context, flags: NodeFlags): Promise<void> => {
  const status: IClusterStatus = await control(await folderOf(context, flags), ['status'], context.io.signal);
  const { output } = context;
  await output.result(status, () => statusLines(status, output.colors('stdout')), status.state);
  if (!['healthy', 'healing', 'degraded'].includes(status.state)) context.exitCode = 1;
});

export const printToken = explained(async (context: Context, flags: NodeFlags & { expires: string }): Promise<void> => {
  const life = parseDuration(flags.expires);
  if (life === undefined)
    throw usageError('--expires is not a duration', 'Write it as in 30m or 2d', { Given: flags.expires });
  const expiresAt = new Date(Date.now() + life).toISOString();
  const token = await control(await folderOf(context, flags), ['joinToken', life], context.io.signal);
  context.output.note(
    `Until ${expiresAt}, whoever has this token can join the cluster and read or delete all its data.`,
  );
  await context.output.result({ token, expiresAt }, token);
});

export const scrubCluster = explained(async (context: Context, flags: NodeFlags): Promise<void> => {
  const report = await control(await folderOf(context, flags), ['scrub'], context.io.signal);
  const { checked, damaged, repaired } = report;
  await context.output.result(report, `Checked ${checked} placement groups: ${damaged} damaged, ${repaired} repaired`);
  if (repaired === damaged) return;
  const help = 'More shards of an object are damaged than the code can lose; restore it from a backup';
  throw new CliError('ClusterFailed', 'Some damage could not be repaired', { help });
});

export const forgetMember = explained(async (context: Context, what: string, flags: Confirmable): Promise<void> => {
  const directory = await folderOf(context, flags);
  await context.confirm(flags.yes, [], `Forget ${what}, which can then never come back with its data?`);
  await control(directory, ['forget', what], context.io.signal);
  context.output.done(`Forgot ${what}`);
  await context.output.result({ forgotten: what });
});

export const stopCluster = explained(async (context: Context, flags: NodeFlags): Promise<void> => {
  const directory = await folderOf(context, flags);
  const wasRunning = await stopNode(directory);
  context.output.done(`The node in ${directory} ${wasRunning ? 'has stopped' : 'was not running'}; its data is kept`);
  await context.output.result({ directory, wasRunning });
});

export const destroyCluster = explained(async (context: Context, flags: Confirmable): Promise<void> => {
  const directory = await folderOf(context, flags);
  const record = await nodeIn(directory);
  const { present, missing } = storesOf(directory, record);
  await context.confirm(
    flags.yes,
    [directory, ...present],
    `Delete the node ${record.nodeId}, and all data on its drives?`,
  );
  await destroyNode(directory);
  for (const store of missing) context.output.warn(`${store} was not found, so nothing was deleted there`);
  context.output.done(`Destroyed the node ${record.nodeId}`);
  if (record.monitors.some((monitor) => monitor !== `${record.address}:${record.monitorPort}`)) {
    context.output.note(
      `If the cluster goes on, run "s3cli cluster forget ${record.nodeId}" on another node once it has healed.`,
    );
  }
  await context.output.result({ directory, drives: present });
});
