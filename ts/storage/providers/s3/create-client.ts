import type { S3Client, S3ClientConfig } from '@aws-sdk/client-s3';
import { adaptRequests } from './adapt-requests.js';
import { reportRequests } from './observe-requests.js';
import type { S3Settings } from './s3-settings.js';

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

/** Takes the SDK's class from its caller, who decides when and how the SDK loads. */
export function createClient(Client: typeof S3Client, settings: S3Settings): S3Client {
  const region = settings.region ?? lookUpRegion(construct(Client, configOf(settings, undefined)));
  const client = construct(Client, configOf(settings, region));
  adaptRequests(client, settings.preset);
  reportRequests(client, settings);
  return client;
}

function lookUpRegion({ config }: S3Client): () => Promise<string> {
  let region: Promise<string> | undefined;
  return () => (region ??= config.region().catch(() => 'us-east-1'));
}

function configOf(settings: S3Settings, region: S3ClientConfig['region']): S3ClientConfig {
  return {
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
      httpsAgent: {
        ...AGENT,
        ...(settings.ca && { ca: settings.ca }),
        ...(!settings.verifyTls && { rejectUnauthorized: false }),
      },
    },
    ...(!settings.preset.expectContinue && { expectContinueHeader: false }),
    cacheMiddleware: true,
  };
}

/** On Node 20 the SDK prints a notice about its future releases, which would land in every command's stderr. */
function construct(Client: typeof S3Client, config: S3ClientConfig): S3Client {
  const name = 'AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED';
  if (process.env[name] !== undefined) return new Client(config);
  process.env[name] = 'true';
  try {
    return new Client(config);
  } finally {
    delete process.env[name];
  }
}
