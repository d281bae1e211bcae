import { resolve } from 'node:path';
import type { Context } from '../context.js';
import { createHeader, openHeader, sealChunks, storedSize } from '../encryption/index.js';
import { keyringOf } from './keyring-of.js';
import { inLargeTurn } from './large-turn.js';
import { type Attempt, sendResumably } from './send-resumably.js';
import { SourceFile } from './source-file.js';
import type { Uploaded, UploadOptions } from './transfer-options.js';
import { Upload, WHOLE_BYTES } from './upload.js';
import type { UploadState } from './upload-state.js';
import { sendStream } from './upload-stream.js';

/** Stores a file. One that changes meanwhile is `FileChanged`. */
export async function uploadFile(
  context: Context,
  path: string,
  key: string,
  options: UploadOptions = {},
): Promise<Uploaded> {
  const absolute = resolve(context.io.cwd, path);
  const upload = await Upload.plan(context, absolute, key, options);
  const file = await SourceFile.open(absolute);
  try {
    return await sendFile(upload, file);
  } finally {
    await file.handle.close();
  }
}

async function sendFile(upload: Upload, file: SourceFile): Promise<Uploaded> {
  if (!file.stats.isFile()) return sendStream(upload, file.handle.createReadStream({ autoClose: false }));
  if (file.size <= WHOLE_BYTES) return upload.sendWhole(await file.readWhole());
  const prepare = upload.encrypts ? prepareEncrypted : preparePlain;
  const size = upload.encrypts ? storedSize(file.size) : file.size;
  if (size <= (await upload.context.settings()).partSize) return upload.send(await prepare(upload, file));
  return inLargeTurn(upload.context, () => {
    upload.options.onProgress?.(0, size);
    return sendResumably(upload, (earlier) => prepare(upload, file, earlier));
  });
}

/** Metadata is sent before the first part, so the checksum takes a reading of its own. */
async function preparePlain(upload: Upload, file: SourceFile): Promise<Attempt> {
  const { fingerprint, read } = await file.surveyByChecksum(upload.signal);
  return { body: read(), size: file.size, checksum: fingerprint, fingerprint };
}

/** The earlier header, and with it the earlier key and nonces, serves again only for the very same plaintext. */
async function prepareEncrypted(upload: Upload, file: SourceFile, earlier?: UploadState): Promise<Attempt> {
  const keyring = await keyringOf(upload.context);
  let { header, key } = await createHeader(keyring);
  const { fingerprint, read } = await file.surveyByHash(upload.signal);
  if (earlier?.header && earlier.fingerprint === fingerprint) {
    const kept = Buffer.from(earlier.header, 'base64');
    // It does not open once the passphrase or key file is another.
    const keptKey = await openHeader(kept, keyring).catch(() => undefined);
    if (keptKey) [header, key] = [kept, keptKey];
  }
  return {
    body: sealChunks(read(), header, key),
    size: storedSize(file.size),
    fingerprint,
    header: header.toString('base64'),
  };
}
