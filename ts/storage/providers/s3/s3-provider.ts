import type { Provider } from '../../provider.js';
import { copyLarge, copyObject } from './copy-object.js';
import { deleteObject, deleteObjects } from './delete-objects.js';
import { listObjects } from './list-objects.js';
import { partInfo } from './part-info.js';
import { presignObject } from './presign-object.js';
import { publicUrl } from './public-url.js';
import { getObject, headObject } from './read-object.js';
import { abandonPut } from './resume-upload.js';
import { s3Buckets } from './s3-buckets.js';
import { connect, type S3Connection } from './s3-connection.js';
import type { S3Settings } from './s3-settings.js';
import { putObject } from './write-object.js';

const connections = new WeakMap<Provider, S3Connection>();

export async function openS3Provider(settings: S3Settings): Promise<Provider> {
  const s3 = await connect(settings);
  return s3Provider(s3, () => s3.client.destroy());
}

export function s3Provider(s3: S3Connection, close: () => void): Provider {
  const provider: Provider = {
    name: 's3',
    capabilities: s3.settings.capabilities,
    put: (key, body, options) => putObject(s3, key, body, options),
    get: (key, options) => getObject(s3, key, options),
    head: (key, options) => headObject(s3, key, options),
    partInfo: (key, part, options) => partInfo(s3, key, part, options),
    delete: (key, options) => deleteObject(s3, key, options),
    deleteMany: (keys, options) => deleteObjects(s3, keys, options),
    list: (options) => listObjects(s3, options),
    copy: (from, to, options) => copyObject(s3, from, to, options),
    copyFrom(source, from, to, options) {
      const origin = connections.get(source);
      return origin?.client === s3.client ? copyObject(s3, from, to, options, origin) : undefined;
    },
    copyLarge(source, from, to, options) {
      const origin = connections.get(source);
      const isWorthIt = origin?.client === s3.client && from.size > s3.settings.partSize;
      return isWorthIt ? copyLarge(s3, origin, from, to, options) : undefined;
    },
    presign: (key, options) => presignObject(s3, key, options),
    publicUrl: (key) => publicUrl(s3, key),
    abandonPut: (key, token, options) => abandonPut(s3, key, token, options),
    buckets: s3Buckets(s3),
    close: async () => close(),
  };
  connections.set(provider, s3);
  return provider;
}
