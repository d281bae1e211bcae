import { dirname, resolve } from 'node:path';
import { usageError } from '../../cli-error.js';
import type { Context } from '../../context.js';
import { expandHome } from '../../typed-path.js';
import { KEYS } from '../combine-layers.js';
import { configError } from '../config-error.js';
import { FIELD_NAMES, FIELDS, type FieldName, type Values, variableOf } from '../fields.js';
import { profileName } from '../load-settings.js';
import { openFileWarning, readTextFile } from '../read-text-file.js';
import { type Places, readValue } from '../read-value.js';
import { secretsIn } from '../secrets-in.js';
import { hostOf } from '../services.js';
import { unknownName } from '../unknown-name.js';
import { awsProfiles } from './aws-profiles.js';
import { parseDotenv } from './parse-dotenv.js';
import { parseIni } from './parse-ini.js';
import { saveProfiles } from './save-profiles.js';
import { profilePath } from './setting-key.js';

export interface ImportOptions {
  /** The one AWS profile to take. */
  from?: string;
  yes?: boolean;
}

/** The variables of other tools, in the order they are tried after ours. */
const OTHER_VARIABLES: Partial<Record<FieldName, string[]>> = {
  endpoint: ['AWS_ENDPOINT_URL_S3', 'AWS_ENDPOINT_URL', 'AWS_ENDPOINT', 'S3_ENDPOINT', 'S3_ENDPOINT_URL'],
  region: ['AWS_REGION', 'AWS_DEFAULT_REGION', 'S3_REGION'],
  bucket: ['AWS_BUCKET', 'AWS_S3_BUCKET', 'S3_BUCKET'],
  accessKey: ['AWS_ACCESS_KEY_ID'],
  secretKey: ['AWS_SECRET_ACCESS_KEY'],
  sessionToken: ['AWS_SESSION_TOKEN'],
};

/** `source` is `env`, `aws`, or a dotenv or AWS file. */
export async function importConfig(context: Context, source: string, options: ImportOptions): Promise<void> {
  const profiles = readSource(context, source, options.from);
  for (const [name, values] of profiles) if (Object.keys(values).length === 0) profiles.delete(name);
  if (profiles.size === 0) {
    const help =
      'It takes S3CLI_* and AWS_* variables, and the profiles with keys in AWS\'s files ("config import aws")';
    throw configError('There is nothing to import', help, { Source: source });
  }
  context.output.mask(...[...profiles.values()].flatMap(secretsIn));
  const file = await saveProfiles(context, profiles, options.yes);
  const results = [...profiles].map(([profile, values]) => ({
    profile,
    keys: FIELD_NAMES.filter((name) => values[name] !== undefined).map((name) => FIELDS[name].key),
    file,
  }));
  for (const { profile, keys } of results) {
    context.output.done(`Imported ${keys.join(', ')} into [${profilePath(profile).join('.')}] of ${file}`);
  }
  await context.output.result(results);
}

function readSource(context: Context, source: string, from: string | undefined): Map<string, Values> {
  const { env, cwd, home } = context.io;
  const locate = (path: string): string => String(readValue('path', path, { folder: cwd, home }, 'The file'));
  if (source === 'aws') {
    // AWS's SDKs go by HOME on Windows too, where Node's idea of the home folder does not.
    const awsHome = (process.platform === 'win32' && env.HOME) || home;
    const files = [
      env.AWS_CONFIG_FILE?.trim() || '~/.aws/config',
      env.AWS_SHARED_CREDENTIALS_FILE?.trim() || '~/.aws/credentials',
    ].map((path) => locate(expandHome(path, awsHome)));
    return fromAwsFiles(
      context,
      files.map((file) => [file, readSourceFile(context, file) ?? '']),
      from,
    );
  }
  const single = (values: Values): Map<string, Values> => {
    if (from) throw usageError("--from names a profile in AWS's files", 'Leave it out; --profile says where to save');
    return new Map([[profileName(context.flags(), context.io), values]]);
  };
  if (source === 'env') return single(fromVariables((name) => env[name], { folder: cwd, home }, 'the environment'));

  const file = locate(source);
  const text = readSourceFile(context, file);
  if (text === undefined) throw usageError('File not found', 'Name env, aws, or a dotenv or AWS file', { File: file });
  if (
    text
      .split('\n')
      .find((line) => /^\s*[^\s#;]/.test(line))
      ?.trim()[0] === '['
  ) {
    // The keys of a credentials file are for the endpoints in the config file beside it.
    const beside = resolve(dirname(file), 'config');
    const extra = /[/\\]credentials$/.test(file) ? readSourceFile(context, beside) : undefined;
    return fromAwsFiles(
      context,
      [
        [beside, extra ?? ''],
        [file, text],
      ],
      from,
    );
  }
  const variables = parseDotenv(text, file);
  const lookUp = (name: string): string | undefined => {
    const { text: value, expands, line } = variables.get(name) ?? {};
    if (!expands) return value;
    const help = 'Load the file in your shell and run "s3cli config import", or put the value in single quotes';
    throw configError(`${name} refers to another variable`, help, { File: file, Line: `${line}` });
  };
  return single(fromVariables(lookUp, { folder: dirname(file), home }, file));
}

function readSourceFile({ output }: Context, file: string): string | undefined {
  const found = readTextFile(file);
  if (found?.openToOthers && /secret|passphrase/i.test(found.text)) output.warn(openFileWarning(file));
  return found?.text;
}

/** Every profile keeps its name, unless one is picked: by `--from`, or by `--profile` alone. */
function fromAwsFiles(context: Context, files: string[][], from: string | undefined): Map<string, Values> {
  const { io, output, flags } = context;
  const all = awsProfiles(files.map(([file, text]) => parseIni(text, file)));
  const target = flags().profile;
  const picked = from ?? (target && all.size === 1 ? [...all.keys()][0] : target);
  if (picked && !all.has(picked)) throw unknownName('profile', picked, [...all.keys()], { In: "AWS's files" });
  const profiles = new Map<string, Values>();
  for (const [name, variables] of all) {
    if (picked && name !== picked) continue;
    if (!variables.AWS_ACCESS_KEY_ID && !variables.AWS_SECRET_ACCESS_KEY) {
      output.warn(
        `Skipped ${name}, which has no keys of its own. For SSO or a role, set AWS_PROFILE when you run s3cli.`,
      );
      continue;
    }
    const places = { folder: io.cwd, home: io.home };
    profiles.set(
      target ?? name,
      fromVariables((variable) => variables[variable], places, `AWS's profile ${name}`),
    );
  }
  return profiles;
}

function fromVariables(lookUp: (name: string) => string | undefined, places: Places, source: string): Values {
  const first = (name: FieldName, variables: string[]): unknown => {
    const variable = variables.find((each) => lookUp(each)?.trim());
    return variable && readValue(FIELDS[name].kind, lookUp(variable), places, variable, () => ({ Source: source }));
  };
  const ownKeys = KEYS.some((name) => first(name, [variableOf(name)]));
  const ownService = first('provider', [variableOf('provider')]) || first('endpoint', [variableOf('endpoint')]);
  const names = FIELD_NAMES.filter((name) => FIELDS[name].section === 'profile' && !FIELDS[name].fileOnly);
  const entries = names.map((name) => {
    const isOurs = KEYS.includes(name) ? ownKeys : ownKeys && ownService;
    return [name, first(name, [variableOf(name), ...(isOurs ? [] : (OTHER_VARIABLES[name] ?? []))])];
  });
  const values: Values = Object.fromEntries(entries.filter(([, value]) => value !== undefined));
  if (KEYS.some((name) => values[name]) && !(values.accessKey && values.secretKey)) {
    throw configError('Only part of a key pair is set', 'Set the access key and the secret key', { Source: source });
  }
  if (values.accessKey && !ownKeys) {
    const endpoint = first('endpoint', OTHER_VARIABLES.endpoint ?? []) as string | undefined;
    if (endpoint && hostOf({ endpoint }) !== hostOf(values)) {
      const help = 'Set S3CLI_ACCESS_KEY and S3CLI_SECRET_KEY, or remove one of the endpoints';
      throw configError('The AWS_* keys are for another host than the S3CLI_* variables name', help, {
        Source: source,
      });
    }
    if (!values.endpoint) values.provider ??= 'aws';
  }
  if (values.endpoint) values.provider ??= 's3';
  return values;
}
