import { printable } from '../../../text/index.js';
import { CliError } from '../../cli-error.js';
import type { Context } from '../../context.js';
import { describeStore, storeConfig } from '../../store-config.js';
import type { Settings } from '../load-settings.js';
import { SERVICES } from '../services.js';
import { checkAccess } from './check-access.js';
import { maskAccessKey, rowLines } from './setting-rows.js';
import { rowsInEffect } from './show-config.js';

/** Shows the settings even where they cannot be used, and then fails with the reason. Only `check` makes a request. */
export async function showIdentity(context: Context, check?: boolean): Promise<void> {
  const { io, output, flags } = context;
  const settings = await context.settings();
  const { profile, provider, configFile } = settings;
  const builtIn = provider === 'local' || SERVICES.has(provider);
  let [store, problem]: [string | null, unknown] = [null, undefined];
  try {
    store = describeStore(storeConfig(settings, io, builtIn || !settings.plugins.length ? [] : [provider]));
    if (check) await checkAccess(await context.store(), 'bucket', io.signal);
  } catch (error) {
    if (!check && !(error instanceof CliError)) throw error;
    problem = error;
  }
  const { accessKey = null, keySource = null } = store || settings.accessKey ? keysOf(settings, io.env) : {};
  const profileSource = flags().profile ? '--profile' : io.env.S3CLI_PROFILE?.trim() ? 'S3CLI_PROFILE' : 'built in';
  const rows = rowsInEffect(settings);
  const identity = { profile, profileSource, provider, store, accessKey, keySource, configFile, settings: rows };
  const summary = [
    `Profile  ${profile}${profileSource === 'built in' ? '' : `, from ${profileSource}`}`,
    `Store    ${store ?? 'none'}`,
    `Keys     ${keySource ? `${accessKey ? `${accessKey}, ` : ''}from ${keySource}` : 'none'}`,
    `Config   ${configFile}`,
  ];
  await output.result(
    [identity],
    () => [...summary.map((line) => printable(line)), '', ...rowLines(rows)],
    printable(profile),
  );
  if (problem) throw problem;
  if (check) output.done('The store answered');
}

function keysOf(settings: Settings, env: Context['io']['env']): { accessKey?: string; keySource?: string } {
  const { provider, accessKey, sources } = settings;
  if (provider === 'local') return {};
  if (accessKey) return { accessKey: maskAccessKey(accessKey), keySource: sources.accessKey };
  if (!SERVICES.has(provider)) return {};
  const awsKey = env.AWS_SECRET_ACCESS_KEY?.trim() && env.AWS_ACCESS_KEY_ID?.trim();
  if (awsKey) return { accessKey: maskAccessKey(awsKey), keySource: 'AWS_ACCESS_KEY_ID' };
  return { keySource: env.AWS_PROFILE ? `AWS's profile ${env.AWS_PROFILE}` : "the AWS SDK's own sources" };
}
