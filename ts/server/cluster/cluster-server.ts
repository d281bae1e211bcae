import { isIP } from 'node:net';
import { join, resolve } from 'node:path';
import { ClusterNode, DEFAULT_DIRECTORY, type NodeOptions } from '../../cluster/index.js';
import { ConfigError, checkConfig } from '../check-config.js';
import { type ISmartStorageConfig, resolveConfig, type Settings } from '../config.js';
import type { Description } from '../descriptor.js';
import { Logs } from '../operator/index.js';
import { checkBucketName } from '../store/index.js';
import { refuseUnmatched } from './refuse-unmatched.js';

/** A cluster's node, started from the same configuration as the embedded server. */
export class ClusterServer {
  static async start(config: ISmartStorageConfig, signal?: AbortSignal): Promise<ClusterServer> {
    checkConfig(config);
    refuseUnmatched(config);
    const { server = {}, auth = {}, cluster = {} } = config;
    const credentials = auth.credentials?.length ? auth.credentials : undefined;
    const directory = resolve(config.storage?.directory ?? DEFAULT_DIRECTORY);
    // Keys that a cluster makes for itself are random, so they are safe on any address.
    const settings = resolveConfig({ ...config, auth: credentials ? auth : { allowInsecure: true } });
    const address = server.address === undefined ? undefined : ipOf(settings.address);
    for (const name of settings.buckets) checkBucketName(name);
    const tls = server.ssl && (await certificateOf(settings, directory, cluster.address));
    const logs = await Logs.open(settings);
    try {
      const node = await ClusterNode.start({
        ...cluster,
        drives: cluster.drives && { ...cluster.drives, paths: cluster.drives.paths?.map((path) => resolve(path)) },
        directory,
        gateway: { address, port: server.port, tls, maxObjectSize: config.limits?.maxObjectSize },
        credentials,
        buckets: settings.buckets,
        log: (level, message, fields) => logs.write(level, message, fields),
        signal,
      });
      void node.ended.then(() => logs.close());
      return new ClusterServer(node);
    } catch (error) {
      logs.close();
      throw error;
    }
  }

  private constructor(readonly node: ClusterNode) {}

  async describe(): Promise<Description> {
    const { url, credential, credentialsFile: _, ...trust } = await this.node.gateway();
    return {
      endpoint: new URL(url).hostname,
      // URL leaves out a port that is the scheme's default.
      port: Number(url.slice(url.lastIndexOf(':') + 1)),
      useSsl: url.startsWith('https:'),
      accessKey: credential.accessKeyId,
      accessSecret: credential.secretAccessKey,
      region: 'us-east-1',
      ...trust,
    };
  }

  async createBucket(name: string): Promise<void> {
    checkBucketName(name);
    await this.node.createBucket(name);
  }

  stop(): Promise<void> {
    return this.node.stop();
  }
}

function ipOf(address: string): string {
  if (isIP(address)) return address;
  if (address === 'localhost') return '127.0.0.1';
  throw new ConfigError('server.address', 'must be an IP address in a cluster');
}

async function certificateOf(
  settings: Settings,
  directory: string,
  nodeAddress: string | undefined,
): Promise<NonNullable<NodeOptions['gateway']>['tls']> {
  if (!settings.ssl) return false;
  const { readCertificate, selfSignedCertificate } = await import('../operator/tls/index.js');
  const given = await readCertificate(settings.ssl);
  const storage = { ...settings.storage, directory: join(directory, 'gateway') };
  const domains = nodeAddress ? [nodeAddress] : [];
  return async (address) => given ?? selfSignedCertificate({ ...settings, storage, address, domains });
}
