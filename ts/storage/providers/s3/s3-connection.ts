import { S3Client, type S3ClientConfig } from '@aws-sdk/client-s3';
import { MAX_KEY_BYTES } from '../../keys.js';
import type { CallOptions } from '../../provider.js';
import { invalidKey, type StorageError } from '../../storage-error.js';
import { adaptRequests } from './adapt-requests.js';
import { reportRequests } from './observe-requests.js';
import type { S3Settings } from './s3-settings.js';
import { sendDirectly } from './send-directly.js';
import { type Subject, translateError } from './translate-error.js';

/** A download holds its socket until it is read, so the SDK's 50 would soon block every other request. */
const AGENT = { maxSockets: 256 };

/**
 * The SDK looks each of these up in ~/.aws unless it is given. With an endpoint and keys of its own, a store has nothing
 * to do with the user's AWS account, and a setting such as `use_fips_endpoint` would only break it.
 */
const SELF_CONTAINED: S3ClientConfig = {
  authSchemePreference: [],
  defaultsMode: 'legacy',
  disableClockSkewCorrection: false,
  disableS3ExpressSessionAuth: false,
  maxAttempts: 3,
  retryMode: 'standard',
  sigv4aSigningRegionSet: ['*'],
  useArnRegion: false,
  useDualstackEndpoint: false,
  useFipsEndpoint: false,
  userAgentAppId: async () => undefined,
};

/** A client, and the bucket and prefix that it works on. */
export class S3Connection {
  constructor(
    readonly client: S3Client,
    readonly settings: S3Settings,
  ) {}

  /** Where a store's key lives on the service. */
  address(key: string): { Bucket: string; Key: string } {
    const refusal = this.refusalOf(key);
    if (refusal) throw invalidKey(key, refusal);
    return { Bucket: this.settings.bucket, Key: this.settings.prefix + key };
  }

  /** Why the service cannot hold a key exactly, if it cannot. */
  refusalOf(key: string): string | undefined {
    const { prefix, preset } = this.settings;
    if (prefix && Buffer.byteLength(prefix + key) > MAX_KEY_BYTES) {
      return `with the store's prefix it is over ${MAX_KEY_BYTES} bytes long`;
    }
    if (preset.normalisesKeys && key !== key.normalize('NFC')) {
      return `${preset.title} takes it for its NFC form, so use key.normalize('NFC')`;
    }
    return undefined;
  }

  /** Without options the SDK reuses its resolved middleware, which saves work on every request. */
  sendOptions({ signal }: CallOptions): { abortSignal: AbortSignal } | undefined {
    return signal && { abortSignal: signal };
  }

  failure(error: unknown, subject: Subject): StorageError {
    return translateError(error, subject, this.settings);
  }
}

export async function connect(settings: S3Settings): Promise<S3Connection> {
  const config = (region: string | undefined): S3ClientConfig => ({
    ...(settings.endpoint && settings.credentials && SELF_CONTAINED),
    region,
    endpoint: settings.endpoint,
    credentials: settings.credentials,
    forcePathStyle: settings.forcePathStyle,
    ...(settings.maxAttempts !== undefined && { maxAttempts: settings.maxAttempts }),
    followRegionRedirects: true,
    // Many services reject the SDK's CRC32 headers. Every body we send is a buffer whose SHA-256 is signed instead.
    requestChecksumCalculation: 'WHEN_REQUIRED',
    responseChecksumValidation: 'WHEN_REQUIRED',
    requestHandler: {
      httpAgent: AGENT,
      httpsAgent: settings.verifyTls ? AGENT : { ...AGENT, rejectUnauthorized: false },
    },
    ...(!settings.preset.expectContinue && { expectContinueHeader: false }),
    cacheMiddleware: true,
  });
  let client = createClient(config(settings.region));
  try {
    await client.config.region();
  } catch (error) {
    if (settings.region !== undefined) throw error;
    client = createClient(config('us-east-1'));
  }
  adaptRequests(client, settings.preset);
  reportRequests(client, settings);
  sendDirectly(client, settings);
  return new S3Connection(client, settings);
}

/** On Node 20 the SDK prints a notice about its future releases, which would land in every command's stderr. */
function createClient(config: S3ClientConfig): S3Client {
  const name = 'AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED';
  if (process.env[name] !== undefined) return new S3Client(config);
  process.env[name] = 'true';
  try {
    return new S3Client(config);
  } finally {
    delete process.env[name];
  }
}
