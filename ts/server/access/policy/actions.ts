const named = (verbs: string[], nouns: string): string[] =>
  verbs.flatMap((verb) => nouns.split(/\s+/).map((noun) => `s3:${verb}${noun}`));

/** The actions whose resource is `arn:aws:s3:::BUCKET/KEY`. */
export const OBJECT_ACTIONS: ReadonlySet<string> = new Set([
  ...named(['Get', 'Put', 'Delete'], 'Object ObjectTagging ObjectVersionTagging ObjectAnnotation'),
  ...named(['Get', 'Put'], 'ObjectAcl ObjectVersionAcl ObjectRetention ObjectLegalHold'),
  ...named(['Get', 'Delete'], 'ObjectVersion'),
  ...named(['GetObject'], 'Attributes VersionAttributes Torrent VersionTorrent VersionForReplication'),
  ...named(['Replicate'], 'Object Delete Tags'),
  ...named(
    [''],
    `AbortMultipartUpload ListMultipartUploadParts ListObjectAnnotations RestoreObject BypassGovernanceRetention
    InitiateReplication ObjectOwnerOverrideToBucketOwner UpdateObjectEncryption`,
  ),
]);

/** The actions whose resource is `arn:aws:s3:::BUCKET`. */
export const BUCKET_ACTIONS: ReadonlySet<string> = new Set([
  ...named(['Get', 'Put', 'Delete'], 'BucketPolicy BucketWebsite'),
  ...named(
    ['GetBucket', 'PutBucket'],
    `Abac Acl CORS DefaultStorageClass Logging Notification ObjectLockConfiguration OwnershipControls PublicAccessBlock
    RequestPayment Tagging Versioning`,
  ),
  ...named(
    ['Get', 'Put'],
    'Accelerate Analytics Encryption IntelligentTiering Inventory Lifecycle Metrics Replication',
  ).map((stem) => `${stem}Configuration`),
  ...named(['Create', 'Get', 'Delete'], 'BucketMetadataTableConfiguration'),
  ...named(
    ['UpdateBucketMetadata'],
    'AnnotationTableConfiguration InventoryTableConfiguration JournalTableConfiguration',
  ),
  ...named(
    [''],
    `CreateBucket DeleteBucket GetBucketLocation GetBucketPolicyStatus ListBucket ListBucketVersions
    ListBucketMultipartUploads PauseReplication ListTagsForResource TagResource UntagResource`,
  ),
]);
