import type { Capabilities } from '../../provider.js';

/** Everything in which one S3 service differs from another. The user's own settings win over it. */
export interface ServiceProfile {
  /** Used when neither the config nor the SDK's sources name a region. */
  fallbackRegion: string;
  /** Addressing when an endpoint is given. */
  forcePathStyle: boolean;
  capabilities: Capabilities;
}

export const SERVICE_PROFILES = {
  /** AWS, and any service that follows it. */
  generic: {
    fallbackRegion: 'us-east-1',
    forcePathStyle: true,
    capabilities: {
      ranges: true,
      conditionalReads: true,
      conditionalWrites: true,
      metadata: true,
      contentHeaders: true,
      delimiter: true,
      copy: true,
      deleteMany: true,
      presign: true,
      buckets: true,
    },
  },
} satisfies Record<string, ServiceProfile>;
