import { CliError } from './cli-error.js';
import type { S3cliIo } from './io.js';

/** Every setting, with the variable that sets it. Keys have no flag: other users can read a command line. */
const VARIABLES = {
  provider: 'S3CLI_PROVIDER',
  endpoint: 'S3CLI_ENDPOINT',
  region: 'S3CLI_REGION',
  bucket: 'S3CLI_BUCKET',
  path: 'S3CLI_PATH',
  accessKey: 'S3CLI_ACCESS_KEY',
  secretKey: 'S3CLI_SECRET_KEY',
} as const;

/** Ignoring these would put files somewhere the user did not mean. */
const CONFIG_FILE_VARIABLES = ['S3CLI_CONFIG', 'S3CLI_PROFILE'];

type SettingName = keyof typeof VARIABLES;
export type Settings = Partial<Record<SettingName, string>>;

const NAMES = Object.keys(VARIABLES) as SettingName[];

export function configError(message: string, help: string, details?: Record<string, string>): CliError {
  return new CliError('InvalidConfig', message, { help, details, exitCode: 2 });
}

/** Takes each setting from the first layer that has it: flags, then the environment. A blank value counts as unset. */
export function resolveSettings(flags: Settings, env: S3cliIo['env']): Settings {
  const unread = CONFIG_FILE_VARIABLES.find((variable) => env[variable]);
  if (unread) {
    throw configError(
      `${unread} is set, but this version reads no config file`,
      `Unset ${unread} and use flags or the other S3CLI_* variables`,
    );
  }
  const layers: Settings[] = [flags, Object.fromEntries(NAMES.map((name) => [name, env[VARIABLES[name]]]))];
  return Object.fromEntries(NAMES.map((name) => [name, layers.map((layer) => layer[name]?.trim()).find(Boolean)]));
}
