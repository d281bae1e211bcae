import { once } from 'node:events';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { type ISmartStorageConfig, loadConfig, SmartStorage } from '../../server/index.js';
import { CliError, codeOf } from '../cli-error.js';
import { configError } from '../config/index.js';
import type { Context } from '../context.js';
import { typedPath } from '../typed-path.js';
import { howToConnect } from './how-to-connect.js';
import { keptKeys } from './kept-keys.js';

export interface ServeOptions {
  file?: string;
  keysFile?: string;
  /** What the flags set. */
  overrides: ISmartStorageConfig;
}

/** Serves until the command is interrupted, and then drains. */
export async function runServer(
  { io, output }: Context,
  { file, overrides, keysFile: named }: ServeOptions,
): Promise<void> {
  const { env, cwd, home, signal = new AbortController().signal } = io;
  const config = await loadConfig({ file, env, cwd, home, overrides }).catch(explain);
  if (config.cluster && config.cluster.enabled !== false) {
    throw configError(
      'The settings describe a cluster',
      'Start it with "s3cli cluster up", or set cluster.enabled to false',
    );
  }
  const { auth = {}, storage = {} } = config;
  output.mask(...(auth.credentials ?? []).map(({ secretAccessKey }) => secretAccessKey));
  const authEnabled = auth.enabled ?? auth.signatureVersion !== 'none';
  const needsKeys = authEnabled && !auth.credentials?.length;
  const keysFile = needsKeys
    ? resolve(cwd, named ? typedPath(named, home) : join(home, '.s3cli', 'server-keys'))
    : undefined;
  const directory = storage.inMemory ? storage.directory : resolve(cwd, storage.directory ?? '.nogit/bucketsDir');
  const server = await SmartStorage.createAndStart({
    ...config,
    storage: { ...storage, directory },
    auth: { ...auth, enabled: authEnabled, credentials: keysFile ? [await keptKeys(keysFile)] : auth.credentials },
    logging: { ...config.logging, stream: io.stdout },
  }).catch(explain);

  let scratch: string | undefined;
  try {
    // Whoever reads JSON logs wants no other lines among them.
    if (!config.server?.silent && config.logging?.format !== 'json') {
      const descriptor = await server.getStorageDescriptor();
      let certificateFile = descriptor.caFile;
      if (descriptor.ca && !certificateFile) {
        scratch = await mkdtemp(join(tmpdir(), 's3cli-serve-'));
        certificateFile = join(scratch, 'cert.pem');
        await writeFile(certificateFile, descriptor.ca);
      }
      const lines = howToConnect({ descriptor, directory, authEnabled, keysFile, certificateFile });
      for (const line of lines) output.note(line);
    } else if (keysFile && !config.server?.silent) {
      const line = { time: new Date().toISOString(), level: 'info', msg: 'Using generated keys', keysFile };
      io.stdout.write(`${JSON.stringify(line)}\n`);
    }
    if (!signal.aborted) await once(signal, 'abort');
  } finally {
    await server.drain();
    if (scratch) await rm(scratch, { recursive: true, force: true });
  }
}

function explain(error: unknown): never {
  const code = codeOf(error);
  const message = error instanceof Error ? error.message.replace(/\.$/, '') : String(error);
  if (code === 'InvalidConfig' || code === 'InvalidBucketName') {
    throw configError(message, 'Correct it and start again; "s3cli serve --help" says where settings come from');
  }
  throw new CliError('CannotServe', message, { help: '--port, --address and --dir choose where the server runs' });
}
