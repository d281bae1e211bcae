// How a request flows (create-handler.ts):
//
//   parseRequest       protocol/     bucket, key, query and headers, from the path or the host
//   findRoute          this table    the one operation that the request is
//   authenticate       auth/         who asks: an account, or nobody
//   Faults.fire        testing/      the faults that a test has ordered
//   refuseLacking      http/         NotImplemented for a header that asks for what we lack
//   authorise          auth/         the row's action, on the bucket and key
//   the operation      operations/   reads its body through body/, and reads and changes state through store/
//   sendResult         http/         after the request is logged; an S3Error from any step becomes an error document
//
// To add an operation: write a function from a BucketContext to a Result in operations/, export it from that folder's
// index, and put it in its row. Make every check that a write depends on inside `store.transact`. Delete the rows of
// refuse-lacking.ts that it now honours. Records are in store/records.ts, errors in protocol/s3-error.ts.
// An area with a folder of its own keeps its rows, errors and hooks there, in routes.ts, errors.ts and feature.ts.

import { accessRoutes } from '../access/routes.js';
import type { Context, Operation } from '../context.js';
import { corsRoutes } from '../cors/routes.js';
import { encryptionRoutes } from '../encryption/routes.js';
import { lifecycleRoutes } from '../lifecycle/routes.js';
import { lockRoutes } from '../lock/routes.js';
import * as operations from '../operations/index.js';
import { postRoutes } from '../post/routes.js';
import { storageClassRoutes } from '../storage-class/routes.js';
import { taggingRoutes } from '../tagging/routes.js';
import { versioningRoutes } from '../versioning/routes.js';

/** A plain function needs an existing bucket, and runs once the row's action is authorised. */
export type Implementation =
  | Operation
  | { withoutBucket: Operation<Context> }
  /** For one whose body names its keys or holds what a policy may test: it must call `authorise` or `authoriseBody`. */
  | { authorisesItself: Operation };

/**
 * The request is `METHOD TARGET[?SUBRESOURCE[&PARAMETER]]`, where COPY is a PUT with x-amz-copy-source. A row without an
 * implementation answers NotImplemented; it is here so that it is never taken for another.
 */
export type Row = readonly [
  request: string,
  iamAction: string | readonly [plain: string, withVersionId: string],
  implementation?: Implementation,
];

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
  GetObject: ['GET /bucket/key', ['s3:GetObject', 's3:GetObjectVersion'], operations.getObject],
  HeadObject: ['HEAD /bucket/key', ['s3:GetObject', 's3:GetObjectVersion'], operations.headObject],
  PutObject: ['PUT /bucket/key', 's3:PutObject', operations.putObject],
  CopyObject: ['COPY /bucket/key', 's3:PutObject', operations.copyObject],
  DeleteObject: ['DELETE /bucket/key', ['s3:DeleteObject', 's3:DeleteObjectVersion'], operations.deleteObject],
  DeleteObjects: ['POST /bucket?delete', 's3:DeleteObject', { authorisesItself: operations.deleteObjects }],
  GetObjectAttributes: [
    'GET /bucket/key?attributes',
    ['s3:GetObject', 's3:GetObjectVersion'],
    operations.getObjectAttributes,
  ],

  // Multipart uploads
  CreateMultipartUpload: ['POST /bucket/key?uploads', 's3:PutObject', operations.createMultipartUpload],
  UploadPart: ['PUT /bucket/key?uploadId', 's3:PutObject', operations.uploadPart],
  UploadPartCopy: ['COPY /bucket/key?uploadId', 's3:PutObject', operations.uploadPartCopy],
  CompleteMultipartUpload: ['POST /bucket/key?uploadId', 's3:PutObject', operations.completeMultipartUpload],
  AbortMultipartUpload: ['DELETE /bucket/key?uploadId', 's3:AbortMultipartUpload', operations.abortMultipartUpload],
  ListParts: ['GET /bucket/key?uploadId', 's3:ListMultipartUploadParts', operations.listParts],
  ListMultipartUploads: ['GET /bucket?uploads', 's3:ListBucketMultipartUploads', operations.listMultipartUploads],

  ...accessRoutes,
  ...corsRoutes,
  ...postRoutes,
  ...taggingRoutes,
  ...lifecycleRoutes,
  ...storageClassRoutes,
  ...encryptionRoutes,
  ...versioningRoutes,
  ...lockRoutes,

  // The rest of S3
  GetBucketAbac: ['GET /bucket?abac', 's3:GetBucketAbac'],
  PutBucketAbac: ['PUT /bucket?abac', 's3:PutBucketAbac'],
  GetBucketAccelerateConfiguration: [
    'GET /bucket?accelerate',
    's3:GetAccelerateConfiguration',
    operations.getBucketAccelerateConfiguration,
  ],
  PutBucketAccelerateConfiguration: ['PUT /bucket?accelerate', 's3:PutAccelerateConfiguration'],
  GetBucketDefaultStorageClass: ['GET /bucket?default-storage-class', 's3:GetBucketDefaultStorageClass'],
  PutBucketDefaultStorageClass: ['PUT /bucket?default-storage-class', 's3:PutBucketDefaultStorageClass'],
  GetBucketLogging: ['GET /bucket?logging', 's3:GetBucketLogging', operations.getBucketLogging],
  PutBucketLogging: ['PUT /bucket?logging', 's3:PutBucketLogging'],
  GetBucketNotificationConfiguration: [
    'GET /bucket?notification',
    's3:GetBucketNotification',
    operations.getBucketNotificationConfiguration,
  ],
  PutBucketNotificationConfiguration: ['PUT /bucket?notification', 's3:PutBucketNotification'],
  GetBucketReplication: ['GET /bucket?replication', 's3:GetReplicationConfiguration', operations.getBucketReplication],
  PutBucketReplication: ['PUT /bucket?replication', 's3:PutReplicationConfiguration'],
  DeleteBucketReplication: ['DELETE /bucket?replication', 's3:PutReplicationConfiguration'],
  GetBucketRequestPayment: [
    'GET /bucket?requestPayment',
    's3:GetBucketRequestPayment',
    operations.getBucketRequestPayment,
  ],
  PutBucketRequestPayment: ['PUT /bucket?requestPayment', 's3:PutBucketRequestPayment'],
  GetBucketWebsite: ['GET /bucket?website', 's3:GetBucketWebsite', operations.getBucketWebsite],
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
