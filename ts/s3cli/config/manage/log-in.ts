import { CliError, usageError } from '../../cli-error.js';
import type { Context } from '../../context.js';
import { explainError } from '../../explain-error.js';
import { storeConfig } from '../../store-config.js';
import { combineLayers, KEYS, OF_A_STORE } from '../combine-layers.js';
import { DEFAULTS, FIELDS, type FieldName, type Layer, type Values, variableOf } from '../fields.js';
import { flagLayer, profileName, readConfig, variableLayer } from '../load-settings.js';
import { readValue } from '../read-value.js';
import { secretsIn } from '../secrets-in.js';
import { hostOf, PROVIDER_NAMES, SERVICES, sameProvider } from '../services.js';
import { unknownName } from '../unknown-name.js';
import { ask, hasTerminal, readInput } from './ask.js';
import { checkAccess } from './check-access.js';
import { saveProfiles, sectionOf } from './save-profiles.js';
import { profilePath } from './setting-key.js';
import { maskAccessKey } from './setting-rows.js';

export interface LoginOptions {
  accessKey?: string;
  accountId?: string;
  secretStdin?: boolean;
  yes?: boolean;
}

const S3_PROVIDERS = PROVIDER_NAMES.filter((name) => SERVICES.has(name));

/** Saves a profile only after its service has accepted the keys. */
export async function logIn(context: Context, options: LoginOptions): Promise<void> {
  const { io, output } = context;
  const { config } = await readConfig(context.flags(), io);
  const profile = profileName(context.flags(), io);
  const saved = sectionOf(config, profile);
  const [variables, flags] = [variableLayer(io), flagLayer(context.flags(), io)];
  const read = (name: FieldName, text: string | undefined): string | undefined =>
    readValue(FIELDS[name].kind, text, { folder: io.cwd, home: io.home }, FIELDS[name].key) as string | undefined;
  flags.values.accountId = read('accountId', options.accountId);
  const base: Layer = {
    values: { ...(saved.provider === 'local' ? {} : without(saved, KEYS)), ...config.settings },
    source: () => 'the profile',
  };
  const { values, sources } = combineLayers({ base, variables, flags });
  output.mask(...secretsIn(variables.values), ...secretsIn(saved));

  const interactive = hasTerminal(io) && !options.secretStdin;
  const isGiven = (name: FieldName): boolean => sources[name] !== undefined && sources[name] !== 'the profile';
  const prompt = async (name: FieldName, question: string): Promise<void> => {
    if (!interactive || isGiven(name)) return;
    const answer = await ask(context, `${question}${values[name] ? ` [${values[name]}]` : ''}:`, {
      hidden: FIELDS[name].secret,
    });
    Object.assign(values, { [name]: read(name, answer) ?? values[name] });
  };

  const before = values.provider;
  if (!isGiven('endpoint')) await prompt('provider', `Provider (${S3_PROVIDERS.join(', ')})`);
  if (before && !sameProvider(before, values.provider ?? '')) {
    for (const name of OF_A_STORE) if (name !== 'provider' && !isGiven(name)) delete values[name];
  }
  if (!values.provider && !values.endpoint) {
    throw usageError('No service is named', 'Pass --provider or --endpoint, or set S3CLI_PROVIDER or S3CLI_ENDPOINT');
  }
  values.provider ??= 's3';
  const service = SERVICES.get(values.provider);
  if (values.provider === 'local') throw usageError('The local provider has no keys', 'Use it without logging in');
  if (!service) throw unknownName('S3 provider', values.provider, S3_PROVIDERS);
  if (values.provider === 's3') await prompt('endpoint', 'Endpoint (empty for AWS)');
  else if (service.needs === 'endpoint' || (service.needs && values.endpoint)) await prompt('endpoint', 'Endpoint');
  else if (service.needs === 'accountId') await prompt('accountId', 'Account ID');
  if (service.needs !== 'accountId') await prompt('region', 'Region');
  await prompt('bucket', 'Bucket (may be empty)');
  if (values.provider === 's3' && !values.endpoint) values.provider = 'aws';

  if (options.accessKey && options.accessKey !== values.accessKey) {
    // A secret that came with another access key is not this one's.
    const secretKey = variables.values.accessKey ? undefined : values.secretKey;
    Object.assign(values, { accessKey: read('accessKey', options.accessKey), secretKey });
    if (!secretKey) delete values.sessionToken;
  }
  if (options.secretStdin) values.secretKey = read('secretKey', await readInput(context, 'Secret key', true));
  for (const [name, question] of [
    ['accessKey', 'Access key'],
    ['secretKey', 'Secret key (hidden)'],
  ] as const) {
    if (!values[name] && interactive)
      values[name] = read(name, await ask(context, `${question}:`, { hidden: name === 'secretKey' }));
    if (values[name]) continue;
    const flag = name === 'accessKey' ? '--access-key' : '--secret-stdin';
    throw usageError(
      `No ${FIELDS[name].key} is given for ${hostOf(values)}`,
      `Pass ${flag}, or set ${variableOf(name)}`,
    );
  }
  output.mask(values.secretKey);

  await tryKeys(context, values);
  const kept = Object.fromEntries(OF_A_STORE.filter((name) => name !== 'options').map((name) => [name, values[name]]));
  const file = await saveProfiles(context, new Map([[profile, kept]]), options.yes);
  const { provider, endpoint = null, bucket = null, accessKey = '' } = values;
  output.done(`${hostOf(values)} accepted the keys. Saved as [${profilePath(profile).join('.')}] in ${file}`);
  await output.result([{ profile, provider, endpoint, bucket, accessKey: maskAccessKey(accessKey), file }]);
}

async function tryKeys({ io, output }: Context, values: Values): Promise<void> {
  const { provider = 's3', bucket } = values;
  const sources = { accessKey: '[login]' };
  // A store needs some bucket's name, even to list the buckets.
  const settings = { ...DEFAULTS, ...values, provider, bucket: bucket ?? 'unnamed', sources };
  if (!settings.verifySsl) output.warn('TLS certificates are not checked.');
  const { openStore } = await import('../../../storage/index.js');
  const store = await openStore(storeConfig(settings, io));
  try {
    await checkAccess(store, bucket ? 'bucket' : 'buckets', io.signal);
  } catch (error) {
    const { code, message, details, exitCode } = explainError(error);
    const advice: Record<string, string> = {
      AccessDenied: bucket ? 'Check the keys, and that they may list the bucket' : 'Check the keys, or pass --bucket',
      NoSuchBucket: 'Check the bucket, or log in without one and make it with "s3cli bucket create"',
    };
    const help = `Nothing was saved. ${advice[code] ?? 'Check the endpoint, the region and the network'}`;
    throw new CliError(code, message, { details, help, exitCode });
  } finally {
    await store.close();
  }
}

function without(values: Values, names: FieldName[]): Values {
  return Object.fromEntries(Object.entries(values).filter(([name]) => !names.includes(name as FieldName)));
}
