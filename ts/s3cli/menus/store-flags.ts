import type { Context } from '../context.js';

const NAMES = ['provider', 'bucket', 'endpoint', 'region', 'path'] as const;

/** The global flags that lead to this run's store from any folder and without its variables. None is a secret. */
export async function storeFlags(context: Context): Promise<string[]> {
  const [settings, flags, { env }] = [await context.settings(), context.flags(), context.io];
  return [
    ...(flags.config || env.S3CLI_CONFIG ? [`--config=${settings.configFile}`] : []),
    ...(flags.profile || env.S3CLI_PROFILE ? [`--profile=${settings.profile}`] : []),
    ...NAMES.filter((name) => flags[name] && settings[name]).map((name) => `--${name}=${settings[name]}`),
    ...(flags.verifySsl === false ? ['--no-verify-ssl'] : []),
  ];
}
