import type { ResponseHeaders } from '../context.js';
import type { Feature } from '../features/index.js';
import { invalidArgument, type RequestHeaders } from '../protocol/index.js';
import type { ObjectSettings } from '../store/index.js';
import { BUCKET_KEY, CONTEXT, chooseEncryption, KEY_ID, SSE } from './choose-encryption.js';
import { checkCustomerKey, OBJECT_KEY, readCustomerKey, SOURCE_KEY } from './customer-key.js';

function describe(sent: RequestHeaders, headers: ResponseHeaders, { kms, customerKey }: ObjectSettings): void {
  if (customerKey) {
    headers[OBJECT_KEY.algorithm] = 'AES256';
    // The key's MD5 is not stored. This is the request's own, which has been checked.
    const md5 = sent[OBJECT_KEY.md5];
    if (md5) headers[OBJECT_KEY.md5] = md5;
  } else if (kms) {
    headers[SSE] = kms.algorithm;
    headers[KEY_ID] = kms.keyId;
    if (kms.bucketKey) headers[BUCKET_KEY] = 'true';
  } else headers[SSE] = 'AES256';
}

export const encryptionFeature: Feature = {
  objectSettings: chooseEncryption,

  changesCopy: ({ request: { headers } }) =>
    headers[SSE] !== undefined || headers[OBJECT_KEY.key] !== undefined || headers[SOURCE_KEY.key] !== undefined,

  checkUpload({ request: { headers } }, upload, step) {
    // To complete an upload, S3 needs the key only if the upload has a checksum algorithm.
    if (step === 'complete' && !upload.checksum && !readCustomerKey(headers, OBJECT_KEY)) return;
    checkCustomerKey(headers, OBJECT_KEY, upload.settings.customerKey);
  },

  checkRead({ request: { headers } }, object, reading) {
    const isSource = reading === 'CopySource';
    const asked = isSource ? undefined : headers[SSE];
    if (asked !== undefined) throw invalidArgument(SSE, asked, 'left out of a request that reads');
    checkCustomerKey(headers, isSource ? SOURCE_KEY : OBJECT_KEY, object.settings.customerKey);
  },

  writeHeaders({ request }, headers, settings) {
    describe(request.headers, headers, settings);
    // Only the request that began the object has had its context checked.
    const context = settings.kms && !request.query.has('uploadId') && request.headers[CONTEXT];
    if (context) headers[CONTEXT] = context;
  },

  readHeaders({ request }, headers, object) {
    describe(request.headers, headers, object.settings);
  },
};
