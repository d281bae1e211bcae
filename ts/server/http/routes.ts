// How a request flows (create-handler.ts):
//
//   parseRequest       protocol/     bucket, key, query and headers, from the path or the host
//   findRoute          this table    the one operation that the request is
//   authenticate       auth/         who asks: an account, or nobody
//   Faults.inject      testing/      the errors that a test has ordered
//   refuseLacking      http/         NotImplemented for a header that asks for what we lack
//   authorise          auth/         the row's action, on the bucket and key
//   the operation      operations/   reads its body through body/, and reads and changes state through store/
//   sendResult         http/         after the request is logged; an S3Error from any step becomes an error document
//
// To add an operation: write a function from a BucketContext to a Result in operations/, export it from that folder's
// index, and put it in its row. Make every check that a write depends on inside `store.transact`. Delete the rows of
// refuse-lacking.ts that it now honours. Records are in store/records.ts, errors in protocol/s3-error.ts.
import type { Context, Operation } from '../context.js';
import * as operations from '../operations/index.js';

/** A plain function needs an existing bucket, and runs once the row's action is authorised. */
export type Implementation =
  | Operation
  | { withoutBucket: Operation<Context> }
  /** For one that learns its keys from its body: it must call `authorise` for each. */
  | { authorisesItself: Operation };

/**
 * The request is `METHOD TARGET[?SUBRESOURCE[&PARAMETER]]`, where COPY is a PUT with x-amz-copy-source. A row without an
 * implementation answers NotImplemented; it is here so that it is never taken for another.
 */
export type Row = readonly [request: string, iamAction: string, implementation?: Implementation];

const table = {
  // Buckets
  ListBuckets: ['GET /', 's3:ListAllMyBuckets', { withoutBucket: operations.listBuckets }],
  CreateBucket: ['PUT /bucket', 's3:CreateBucket', { withoutBucket: operations.createBucket }],
  HeadBucket: ['HEAD /bucket', 's3:ListBucket', operations.headBucket],
  DeleteBucket: ['DELETE /bucket', 's3:DeleteBucket', operations.deleteBucket],
  GetBucketLocation: ['GET /bucket?location', 's3:GetBucketLocation', operations.getBucketLocation],
  ListObjects: ['GET /bucket', 's3:ListBucket', operations.listObjects],
  ListObjectsV2: ['GET /bucket?list-type', 's3:ListBucket', operations.listObjectsV2],

  // Objects
  GetObject: ['GET /bucket/key', 's3:GetObject', operations.getObject],
  HeadObject: ['HEAD /bucket/key', 's3:GetObject', operations.headObject],
  PutObject: ['PUT /bucket/key', 's3:PutObject', operations.putObject],
  CopyObject: ['COPY /bucket/key', 's3:PutObject', operations.copyObject],
  DeleteObject: ['DELETE /bucket/key', 's3:DeleteObject', operations.deleteObject],
  DeleteObjects: ['POST /bucket?delete', 's3:DeleteObject', { authorisesItself: operations.deleteObjects }],
  GetObjectAttributes: ['GET /bucket/key?attributes', 's3:GetObject'],

  // Multipart uploads
  CreateMultipartUpload: ['POST /bucket/key?uploads', 's3:PutObject', operations.createMultipartUpload],
  UploadPart: ['PUT /bucket/key?uploadId', 's3:PutObject', operations.uploadPart],
  UploadPartCopy: ['COPY /bucket/key?uploadId', 's3:PutObject', operations.uploadPartCopy],
  CompleteMultipartUpload: ['POST /bucket/key?uploadId', 's3:PutObject', operations.completeMultipartUpload],
  AbortMultipartUpload: ['DELETE /bucket/key?uploadId', 's3:AbortMultipartUpload', operations.abortMultipartUpload],
  ListParts: ['GET /bucket/key?uploadId', 's3:ListMultipartUploadParts', operations.listParts],
  ListMultipartUploads: ['GET /bucket?uploads', 's3:ListBucketMultipartUploads', operations.listMultipartUploads],

  // Access
  PostObject: ['POST /bucket', 's3:PutObject'],
  GetBucketAcl: ['GET /bucket?acl', 's3:GetBucketAcl'],
  PutBucketAcl: ['PUT /bucket?acl', 's3:PutBucketAcl'],
  GetObjectAcl: ['GET /bucket/key?acl', 's3:GetObjectAcl'],
  PutObjectAcl: ['PUT /bucket/key?acl', 's3:PutObjectAcl'],
  GetBucketPolicy: ['GET /bucket?policy', 's3:GetBucketPolicy'],
  PutBucketPolicy: ['PUT /bucket?policy', 's3:PutBucketPolicy'],
  DeleteBucketPolicy: ['DELETE /bucket?policy', 's3:DeleteBucketPolicy'],
  GetBucketPolicyStatus: ['GET /bucket?policyStatus', 's3:GetBucketPolicyStatus'],
  GetPublicAccessBlock: ['GET /bucket?publicAccessBlock', 's3:GetBucketPublicAccessBlock'],
  PutPublicAccessBlock: ['PUT /bucket?publicAccessBlock', 's3:PutBucketPublicAccessBlock'],
  DeletePublicAccessBlock: ['DELETE /bucket?publicAccessBlock', 's3:PutBucketPublicAccessBlock'],
  GetBucketOwnershipControls: ['GET /bucket?ownershipControls', 's3:GetBucketOwnershipControls'],
  PutBucketOwnershipControls: ['PUT /bucket?ownershipControls', 's3:PutBucketOwnershipControls'],
  DeleteBucketOwnershipControls: ['DELETE /bucket?ownershipControls', 's3:PutBucketOwnershipControls'],

  // Versions, lifecycle and locks
  GetBucketVersioning: ['GET /bucket?versioning', 's3:GetBucketVersioning'],
  PutBucketVersioning: ['PUT /bucket?versioning', 's3:PutBucketVersioning'],
  ListObjectVersions: ['GET /bucket?versions', 's3:ListBucketVersions'],
  GetBucketLifecycleConfiguration: ['GET /bucket?lifecycle', 's3:GetLifecycleConfiguration'],
  PutBucketLifecycleConfiguration: ['PUT /bucket?lifecycle', 's3:PutLifecycleConfiguration'],
  DeleteBucketLifecycle: ['DELETE /bucket?lifecycle', 's3:PutLifecycleConfiguration'],
  RestoreObject: ['POST /bucket/key?restore', 's3:RestoreObject'],
  GetObjectLockConfiguration: ['GET /bucket?object-lock', 's3:GetBucketObjectLockConfiguration'],
  PutObjectLockConfiguration: ['PUT /bucket?object-lock', 's3:PutBucketObjectLockConfiguration'],
  GetObjectRetention: ['GET /bucket/key?retention', 's3:GetObjectRetention'],
  PutObjectRetention: ['PUT /bucket/key?retention', 's3:PutObjectRetention'],
  GetObjectLegalHold: ['GET /bucket/key?legal-hold', 's3:GetObjectLegalHold'],
  PutObjectLegalHold: ['PUT /bucket/key?legal-hold', 's3:PutObjectLegalHold'],

  // Tags, CORS and encryption
  GetBucketTagging: ['GET /bucket?tagging', 's3:GetBucketTagging'],
  PutBucketTagging: ['PUT /bucket?tagging', 's3:PutBucketTagging'],
  DeleteBucketTagging: ['DELETE /bucket?tagging', 's3:PutBucketTagging'],
  GetObjectTagging: ['GET /bucket/key?tagging', 's3:GetObjectTagging'],
  PutObjectTagging: ['PUT /bucket/key?tagging', 's3:PutObjectTagging'],
  DeleteObjectTagging: ['DELETE /bucket/key?tagging', 's3:DeleteObjectTagging'],
  GetBucketCors: ['GET /bucket?cors', 's3:GetBucketCORS'],
  PutBucketCors: ['PUT /bucket?cors', 's3:PutBucketCORS'],
  DeleteBucketCors: ['DELETE /bucket?cors', 's3:PutBucketCORS'],
  GetBucketEncryption: ['GET /bucket?encryption', 's3:GetEncryptionConfiguration'],
  PutBucketEncryption: ['PUT /bucket?encryption', 's3:PutEncryptionConfiguration'],
  DeleteBucketEncryption: ['DELETE /bucket?encryption', 's3:PutEncryptionConfiguration'],
  UpdateObjectEncryption: ['PUT /bucket/key?encryption', 's3:UpdateObjectEncryption'],

  // The rest of S3
  GetBucketAbac: ['GET /bucket?abac', 's3:GetBucketAbac'],
  PutBucketAbac: ['PUT /bucket?abac', 's3:PutBucketAbac'],
  GetBucketAccelerateConfiguration: ['GET /bucket?accelerate', 's3:GetAccelerateConfiguration'],
  PutBucketAccelerateConfiguration: ['PUT /bucket?accelerate', 's3:PutAccelerateConfiguration'],
  GetBucketDefaultStorageClass: ['GET /bucket?default-storage-class', 's3:GetBucketDefaultStorageClass'],
  PutBucketDefaultStorageClass: ['PUT /bucket?default-storage-class', 's3:PutBucketDefaultStorageClass'],
  GetBucketLogging: ['GET /bucket?logging', 's3:GetBucketLogging'],
  PutBucketLogging: ['PUT /bucket?logging', 's3:PutBucketLogging'],
  GetBucketNotificationConfiguration: ['GET /bucket?notification', 's3:GetBucketNotification'],
  PutBucketNotificationConfiguration: ['PUT /bucket?notification', 's3:PutBucketNotification'],
  GetBucketReplication: ['GET /bucket?replication', 's3:GetReplicationConfiguration'],
  PutBucketReplication: ['PUT /bucket?replication', 's3:PutReplicationConfiguration'],
  DeleteBucketReplication: ['DELETE /bucket?replication', 's3:PutReplicationConfiguration'],
  GetBucketRequestPayment: ['GET /bucket?requestPayment', 's3:GetBucketRequestPayment'],
  PutBucketRequestPayment: ['PUT /bucket?requestPayment', 's3:PutBucketRequestPayment'],
  GetBucketWebsite: ['GET /bucket?website', 's3:GetBucketWebsite'],
  PutBucketWebsite: ['PUT /bucket?website', 's3:PutBucketWebsite'],
  DeleteBucketWebsite: ['DELETE /bucket?website', 's3:DeleteBucketWebsite'],
  ListBucketAnalyticsConfigurations: ['GET /bucket?analytics', 's3:GetAnalyticsConfiguration'],
  GetBucketAnalyticsConfiguration: ['GET /bucket?analytics&id', 's3:GetAnalyticsConfiguration'],
  PutBucketAnalyticsConfiguration: ['PUT /bucket?analytics', 's3:PutAnalyticsConfiguration'],
  DeleteBucketAnalyticsConfiguration: ['DELETE /bucket?analytics', 's3:PutAnalyticsConfiguration'],
  ListBucketIntelligentTieringConfigurations: [
    'GET /bucket?intelligent-tiering',
    's3:GetIntelligentTieringConfiguration',
  ],
  GetBucketIntelligentTieringConfiguration: [
    'GET /bucket?intelligent-tiering&id',
    's3:GetIntelligentTieringConfiguration',
  ],
  PutBucketIntelligentTieringConfiguration: [
    'PUT /bucket?intelligent-tiering',
    's3:PutIntelligentTieringConfiguration',
  ],
  DeleteBucketIntelligentTieringConfiguration: [
    'DELETE /bucket?intelligent-tiering',
    's3:PutIntelligentTieringConfiguration',
  ],
  ListBucketInventoryConfigurations: ['GET /bucket?inventory', 's3:GetInventoryConfiguration'],
  GetBucketInventoryConfiguration: ['GET /bucket?inventory&id', 's3:GetInventoryConfiguration'],
  PutBucketInventoryConfiguration: ['PUT /bucket?inventory', 's3:PutInventoryConfiguration'],
  DeleteBucketInventoryConfiguration: ['DELETE /bucket?inventory', 's3:PutInventoryConfiguration'],
  ListBucketMetricsConfigurations: ['GET /bucket?metrics', 's3:GetMetricsConfiguration'],
  GetBucketMetricsConfiguration: ['GET /bucket?metrics&id', 's3:GetMetricsConfiguration'],
  PutBucketMetricsConfiguration: ['PUT /bucket?metrics', 's3:PutMetricsConfiguration'],
  DeleteBucketMetricsConfiguration: ['DELETE /bucket?metrics', 's3:PutMetricsConfiguration'],
  CreateBucketMetadataConfiguration: [
    'POST /bucket?metadataConfiguration',
    's3:CreateBucketMetadataTableConfiguration',
  ],
  GetBucketMetadataConfiguration: ['GET /bucket?metadataConfiguration', 's3:GetBucketMetadataTableConfiguration'],
  DeleteBucketMetadataConfiguration: [
    'DELETE /bucket?metadataConfiguration',
    's3:DeleteBucketMetadataTableConfiguration',
  ],
  CreateBucketMetadataTableConfiguration: ['POST /bucket?metadataTable', 's3:CreateBucketMetadataTableConfiguration'],
  GetBucketMetadataTableConfiguration: ['GET /bucket?metadataTable', 's3:GetBucketMetadataTableConfiguration'],
  DeleteBucketMetadataTableConfiguration: ['DELETE /bucket?metadataTable', 's3:DeleteBucketMetadataTableConfiguration'],
  UpdateBucketMetadataAnnotationTableConfiguration: [
    'PUT /bucket?metadataAnnotationTable',
    's3:UpdateBucketMetadataAnnotationTableConfiguration',
  ],
  UpdateBucketMetadataInventoryTableConfiguration: [
    'PUT /bucket?metadataInventoryTable',
    's3:UpdateBucketMetadataInventoryTableConfiguration',
  ],
  UpdateBucketMetadataJournalTableConfiguration: [
    'PUT /bucket?metadataJournalTable',
    's3:UpdateBucketMetadataJournalTableConfiguration',
  ],
  ListObjectAnnotations: ['GET /bucket/key?annotation', 's3:ListObjectAnnotations'],
  GetObjectAnnotation: ['GET /bucket/key?annotation&annotationName', 's3:GetObjectAnnotation'],
  PutObjectAnnotation: ['PUT /bucket/key?annotation', 's3:PutObjectAnnotation'],
  DeleteObjectAnnotation: ['DELETE /bucket/key?annotation', 's3:DeleteObjectAnnotation'],
  GetObjectTorrent: ['GET /bucket/key?torrent', 's3:GetObject'],
  GetPart: ['GET /bucket/key?part', 's3:GetObject'],
  SelectObjectContent: ['POST /bucket/key?select', 's3:GetObject'],
  RenameObject: ['PUT /bucket/key?renameObject', 's3:PutObject'],
  CreateSession: ['GET /bucket?session', 's3express:CreateSession'],
} satisfies Record<string, Row>;

/** The name of an operation in the S3 API. */
export type OperationName = keyof typeof table;

export const ROUTES: Record<OperationName, Row> = table;
