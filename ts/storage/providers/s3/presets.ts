import type { Capabilities } from '../../provider.js';

const GIB = 1024 ** 3;

/** Everything in which one S3 service differs from another. The user's own settings win over it. */
export interface Preset {
  /** The vendor's name for the service. */
  title: string;
  /**
   * A URL in which `{region}` and `{accountId}` stand for those settings. `sdk`: the SDK knows the hosts.
   * `yours`: the service is self-hosted, so the user must give one.
   */
  endpoint: `https://${string}` | 'sdk' | 'yours';
  /** Another URL of the service, which a user may give as the endpoint. */
  alias?: string;
  /** Used when the config names none. Without it the endpoint's region is used, or else the SDK's sources. */
  region?: string;
  /** Where the bucket goes on the service's own hosts. On any other endpoint it goes in the path. */
  addressing: 'host' | 'path';
  /** How a body is protected besides its signed SHA-256. `md5` adds Content-MD5 to every upload. */
  checksum: 'sha256' | 'md5';
  /** The largest object that one CopyObject takes. Larger ones are copied in parts. */
  maxCopyBytes: number;
  /** Every part but the last must have the same size. */
  equalParts: boolean;
  /** The operations that honour `x-amz-copy-source-if-match`. On the others, a copy is checked with a `head`. */
  guardedCopies: ('CopyObject' | 'UploadPartCopy')[];
  /** The steps of a multipart upload that carry its write conditions. With none, such an upload is refused. */
  conditionalSteps: ('create' | 'complete')[];
  /** Keys that differ only in Unicode normalisation are one object, so only the NFC form is let through. */
  normalisesKeys: boolean;
  /** A `_` in a metadata name comes back as `-`, so such a name is refused. */
  renamesMetadata: boolean;
  /** Listings are asked for with `encoding-type=url`. */
  encodedListings: boolean;
  /** A large upload may wait for `100 Continue`. */
  expectContinue: boolean;
  /** How an etag is written in `If-Match` on a write. */
  writeEtags: 'quoted' | 'bare';
  /** The SDK's `x-id` query parameter may be sent. */
  operationId: boolean;
  /** Sent on reads, unsigned, for a service that would otherwise decompress a stored gzip body. */
  acceptEncoding?: string;
  /** CreateBucket names the region in its body. */
  locationConstraint: boolean;
  capabilities: Capabilities;
}

const EVERYTHING: Capabilities = {
  ranges: true,
  conditionalReads: true,
  conditionalWrites: true,
  conditionalDeletes: true,
  metadata: true,
  contentHeaders: true,
  delimiter: true,
  copy: true,
  deleteMany: true,
  presign: true,
  buckets: true,
  resume: true,
  publicRead: true,
  publicUrl: true,
  expiry: true,
  storageClass: true,
};

/** Conditional deletes are confirmed for no other vendor, and a service that ignores the condition cannot be detected. */
const COMPATIBLE: Capabilities = { ...EVERYTHING, conditionalDeletes: false };

/** For a store that no preset fits: AWS, or any service that follows it. */
export const GENERIC: Preset = {
  title: 'S3',
  endpoint: 'sdk',
  addressing: 'host',
  checksum: 'sha256',
  maxCopyBytes: 5 * GIB,
  equalParts: false,
  guardedCopies: ['CopyObject', 'UploadPartCopy'],
  conditionalSteps: ['complete'],
  normalisesKeys: false,
  renamesMetadata: false,
  encodedListings: true,
  expectContinue: true,
  writeEtags: 'quoted',
  operationId: true,
  locationConstraint: true,
  capabilities: EVERYTHING,
};

/** docs/presets.md gives the source of each entry. */
export const PRESETS = {
  'aws-s3': { ...GENERIC, title: 'AWS S3', checksum: 'md5' },
  'cf-r2': {
    ...GENERIC,
    title: 'Cloudflare R2',
    endpoint: 'https://{accountId}.r2.cloudflarestorage.com',
    region: 'auto',
    addressing: 'path',
    equalParts: true,
    guardedCopies: ['CopyObject'],
    conditionalSteps: ['create', 'complete'],
    normalisesKeys: true,
    expectContinue: false,
    capabilities: { ...COMPATIBLE, publicRead: false, publicUrl: false, expiry: false },
  },
  'do-spaces': {
    ...GENERIC,
    title: 'DigitalOcean Spaces',
    endpoint: 'https://{region}.digitaloceanspaces.com',
    guardedCopies: [],
    encodedListings: false,
    locationConstraint: false,
    capabilities: { ...COMPATIBLE, conditionalWrites: false, deleteMany: false, expiry: false, storageClass: false },
  },
  'backblaze-b2': {
    ...GENERIC,
    title: 'Backblaze B2',
    endpoint: 'https://s3.{region}.backblazeb2.com',
    guardedCopies: [],
    addressing: 'path',
    capabilities: { ...COMPATIBLE, conditionalWrites: false, publicRead: false, expiry: false, storageClass: false },
  },
  wasabi: {
    ...GENERIC,
    title: 'Wasabi',
    endpoint: 'https://s3.{region}.wasabisys.com',
    alias: 'https://s3.wasabisys.com',
    addressing: 'path',
    capabilities: { ...COMPATIBLE, conditionalWrites: false, expiry: false, storageClass: false },
  },
  minio: {
    ...GENERIC,
    title: 'MinIO',
    endpoint: 'yours',
    addressing: 'path',
    capabilities: { ...COMPATIBLE, publicRead: false },
  },
  ceph: {
    ...GENERIC,
    title: 'Ceph',
    endpoint: 'yours',
    addressing: 'path',
    guardedCopies: [],
    conditionalSteps: [],
    renamesMetadata: true,
    writeEtags: 'bare',
    locationConstraint: false,
    capabilities: { ...COMPATIBLE, conditionalWrites: false },
  },
  gcs: {
    ...GENERIC,
    title: 'Google Cloud Storage',
    endpoint: 'https://storage.googleapis.com',
    region: 'auto',
    addressing: 'path',
    checksum: 'md5',
    maxCopyBytes: Number.POSITIVE_INFINITY,
    guardedCopies: ['CopyObject'],
    operationId: false,
    acceptEncoding: 'gzip',
    locationConstraint: false,
    capabilities: { ...COMPATIBLE, conditionalWrites: false, expiry: false },
  },
} satisfies Record<string, Preset>;

export type PresetName = keyof typeof PRESETS;

/** Each is also a provider name: `{ provider: 'cf-r2' }` means `{ provider: 's3', preset: 'cf-r2' }`. */
export const PRESET_NAMES = Object.keys(PRESETS) as PresetName[];
