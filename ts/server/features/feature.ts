import type { BucketContext, Context, ResponseHeaders } from '../context.js';
import type { XmlElement } from '../protocol/index.js';
import type { BucketRecord, ObjectRecord, ObjectSettings, UploadRecord } from '../store/index.js';

export interface CopySource {
  bucket: BucketRecord;
  object: ObjectRecord;
}

type Reading = 'GetObject' | 'HeadObject' | 'GetObjectAttributes' | 'CopySource';

/**
 * How an area takes part in the core operations. Hooks are synchronous, refuse by throwing an S3Error, and may change
 * only the draft or the headers that they are given. Most run on every GET or PUT, so they must return at once when
 * there is nothing to do. Leave a field unset at its default, because records are stored.
 */
export interface Feature {
  /** CreateBucket: sets fields of the new bucket from the headers and the CreateBucketConfiguration, if one was sent. */
  bucketSettings?(context: Context, draft: Omit<BucketRecord, 'id'>, configuration?: XmlElement): void;
  /** PutObject, PostObject, CopyObject (with `source`) and CreateMultipartUpload, before the body is read. */
  objectSettings?(context: BucketContext, draft: ObjectSettings, source?: CopySource): void;
  /** Whether this request asks for a change that makes it legal to copy an object onto itself. */
  changesCopy?(context: BucketContext): boolean;
  /** Before a part is added to an upload, and before the upload is completed. */
  checkUpload?(context: BucketContext, upload: UploadRecord, step: 'part' | 'complete'): void;
  /** Before an object is read. For a copy source, `context.bucket` is the copy's destination. */
  checkRead?(context: BucketContext, object: ObjectRecord, reading: Reading): void;
  /** On the answer to a write. There is no `object` for CreateMultipartUpload, UploadPart and UploadPartCopy. */
  writeHeaders?(
    context: BucketContext,
    headers: ResponseHeaders,
    settings: ObjectSettings,
    object?: ObjectRecord,
  ): void;
  /** On the answer to GetObject and HeadObject. */
  readHeaders?(context: BucketContext, headers: ResponseHeaders, object: ObjectRecord): void;
  /** For listings and GetObjectAttributes. Undefined means STANDARD. */
  storageClass?(settings: ObjectSettings): string | undefined;
  /** Further XML for an object's entry in a listing. */
  listingFields?(context: BucketContext, object: ObjectRecord): string;
  /** Inside the transaction, before a request removes a version for good by its id. */
  checkRemoval?(context: BucketContext, object: ObjectRecord): void;
}
