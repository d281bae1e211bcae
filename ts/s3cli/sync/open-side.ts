import { realpathSync } from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type ObjectStore, openStore, type StoreConfig } from '../../storage/index.js';
import { usageError } from '../cli-error.js';
import { hostOf, SERVICES, variableOf } from '../config/index.js';
import { Context } from '../context.js';
import { storeConfig } from '../store-config.js';
import type { StorePlace } from './parse-place.js';

/** A prefix in an open store. */
export interface Side {
  /** For transfers: its store and its encryption are this side's. */
  context: Context;
  store: ObjectStore;
  prefix: string;
  /** Ends in `/`, holds no secret, and starts with the address of every place that contains this one. */
  address: string;
  close(): Promise<void>;
}

/** What a named profile must not take from variables, or `a:` and `b:` would be one and the same store. */
const OWN_TO_A_PROFILE = [
  ...(['provider', 'endpoint', 'region', 'accountId', 'bucket', 'prefix', 'path'] as const),
  ...(['accessKey', 'secretKey', 'sessionToken'] as const),
];

export async function openSide(parent: Context, place: StorePlace): Promise<Side> {
  if (place.url) return openUrl(parent, place.url);
  const context = place.profile ? profileContext(parent, place.profile) : parent;
  const store = await context.store();
  const close = async (): Promise<void> => (context === parent ? undefined : context.close());
  return { context, store, prefix: place.prefix, address: (await addressOf(context)) + place.prefix, close };
}

/** The same for every spelling of a folder's path, whether or not the folder exists yet. */
export function folderAddress(path: string): string {
  return `file:${realPath(path).split(sep).join('/').replace(/\/?$/, '/')}`;
}

export function realPath(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return dirname(path) === path ? path : join(realPath(dirname(path)), basename(path));
  }
}

function profileContext({ io, output, flags }: Context, profile: string): Context {
  const env = { ...io.env };
  for (const name of OWN_TO_A_PROFILE) delete env[variableOf(name)];
  const { config, verifySsl, color } = flags();
  return new Context({ ...io, env, store: undefined }, output, () => ({ config, verifySsl, color, profile }));
}

async function addressOf(context: Context): Promise<string> {
  if (context.io.store) return `${context.io.store.name}:/`;
  const settings = await context.settings();
  if (settings.provider === 'local') return folderAddress(rootOf(storeConfig(settings, context.io)));
  const { provider, bucket, path, prefix } = settings;
  const service = SERVICES.has(provider) ? [hostOf(settings)] : [provider, settings.endpoint, path];
  return [...service, bucket, prefix].map((part) => (part ? part.replace(/\/?$/, '/') : '')).join('');
}

function rootOf(config: StoreConfig): string {
  return String((config as { root: string }).root);
}

async function openUrl(parent: Context, text: string): Promise<Side> {
  const { config, prefix, address } = await readUrl(parent, text);
  const store = await openStore(config);
  const context = new Context({ ...parent.io, store }, parent.output, parent.flags);
  return { context, store, prefix, address: address + prefix, close: () => store.close() };
}

/** What an S3 URL leaves out comes from the settings in use, which also decide whether their keys may go to its host. */
async function readUrl(
  { io, output, flags }: Context,
  text: string,
): Promise<{ config: StoreConfig | string; prefix: string; address: string }> {
  if (/^file:./i.test(text)) {
    const root = /^file:\/\/\//i.test(text) ? fileURLToPath(text) : resolve(io.cwd, text.replace(/^file:(\/\/)?/i, ''));
    return { config: { provider: 'fs', root }, prefix: '', address: folderAddress(root) };
  }
  const [, name = '', bucket, path, query] = /^([^:]+):\/\/([^/?:@]+)(?:\/([^?]*))?(?:\?(.*))?$/s.exec(text) ?? [];
  const scheme = name.toLowerCase();
  const { endpoint, region, ...rest } = Object.fromEntries(new URLSearchParams(query));
  const prefix = path ? decode(path)?.replace(/\/?$/, '/') : '';
  if (prefix === undefined || Object.keys(rest).length > 0 || !(SERVICES.has(scheme) || scheme === 'memory')) {
    // The URL is not repeated, since it may hold a secret.
    throw usageError(
      'This store URL cannot be used',
      'Write s3://BUCKET/PREFIX?endpoint=URL&region=NAME, with %25 for "%", or file:FOLDER. Keys and all else belong in a profile',
    );
  }
  if (scheme === 'memory') return { config: `memory://${bucket}`, prefix, address: `memory://${bucket}/` };
  const current = await new Context(io, output, flags).settings();
  const keepsService = scheme === 's3' && !endpoint && SERVICES.has(current.provider);
  const given = { bucket, ...(endpoint && { endpoint }), ...(region && { region }) };
  const named = { ...flags(), ...given, ...(!keepsService && { provider: scheme }) };
  const settings = { ...(await new Context(io, output, () => named).settings()), prefix: undefined };
  return { config: storeConfig(settings, io), prefix, address: `${hostOf(settings)}/${bucket}/` };
}

function decode(text: string): string | undefined {
  try {
    return decodeURIComponent(text);
  } catch {
    return undefined;
  }
}
