export { type Downloaded, type DownloadOptions, type DownloadTarget, downloadFile } from './download-file.js';
export { localName } from './local-name.js';
export { type ReadOptions, readObject } from './read-object.js';
export type { TransferOptions } from './transfer-options.js';
export { type Uploaded, type UploadOptions, uploadFile, uploadStream } from './upload.js';
