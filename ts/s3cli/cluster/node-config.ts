import { resolve } from 'node:path';
import { addAbortSignal } from 'node:stream';
import { DEFAULT_DIRECTORY } from '../../cluster/index.js';
import { type ISmartStorageConfig, loadConfig } from '../../server/index.js';
import { decodeText } from '../../text/index.js';
import { usageError } from '../cli-error.js';
import type { Context } from '../context.js';
import type { S3cliIo } from '../io.js';

export interface NodeFlags {
  dir?: string;
}

export interface StartFlags extends NodeFlags {
  drive?: string[];
  driveSize?: string;
  nodeId?: string;
  address?: string;
  port?: number;
  monitorPort?: number;
  buckets?: string[];
  tls?: boolean;
  foreground?: boolean;
  erasure?: string;
  nodes?: string;
  seed?: string[];
  token?: string;
  mustJoin?: boolean;
}

export type NodeConfig = ISmartStorageConfig & { storage: { directory: string } };

const MAX_TOKEN_INPUT = 16_384;

/** The file, the variables and the flags as one configuration, with every path absolute. */
export async function nodeConfig({ io, output, flags: shared }: Context, flags: StartFlags): Promise<NodeConfig> {
  const [, dataShards, parityShards] = /^(\d+) ?\+ ?(\d+)$/.exec(flags.erasure ?? '') ?? [];
  if (flags.erasure !== undefined && !dataShards) {
    throw usageError('--erasure is not two numbers', 'Write data and parity shards as in 4+2', {
      Given: flags.erasure,
    });
  }
  // Numbers and sizes stay text here: loadConfig reads them as it reads a file's.
  const overrides = {
    server: { port: flags.port, address: flags.address, region: shared().region, ssl: flags.tls && { enabled: true } },
    storage: { directory: flags.dir },
    buckets: flags.buckets,
    cluster: {
      enabled: true,
      nodeId: flags.nodeId,
      monitorPort: flags.monitorPort,
      nodes: flags.nodes,
      joinToken: flags.token === '-' ? await readToken(io) : flags.token,
      seedNodes: flags.seed,
      erasure: { dataShards, parityShards },
      drives: { paths: flags.drive, sizeBytes: flags.driveSize },
    },
  } as unknown as ISmartStorageConfig;
  const { env, cwd, home } = io;
  const config = await loadConfig({ file: shared().config, env, cwd, home, overrides });
  const { auth, cluster, storage } = config;
  output.mask(cluster?.joinToken, ...(auth?.credentials ?? []).map(({ secretAccessKey }) => secretAccessKey));
  if (flags.mustJoin && cluster?.joinToken === undefined) {
    throw usageError(
      'There is no join token',
      'Pass what "s3cli cluster token" prints on a running node, or - to read it',
    );
  }
  return { ...config, storage: { ...storage, directory: resolve(cwd, storage?.directory ?? DEFAULT_DIRECTORY) } };
}

async function readToken({ stdin, signal }: S3cliIo): Promise<string | undefined> {
  let bytes = Buffer.alloc(0);
  for await (const chunk of signal ? addAbortSignal(signal, stdin) : stdin) {
    bytes = Buffer.concat([bytes, Buffer.from(chunk)]);
    if (bytes.length > MAX_TOKEN_INPUT || (stdin.isTTY && bytes.includes('\n'))) break;
  }
  return decodeText(bytes).trim() || undefined;
}
