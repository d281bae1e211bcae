import { codeOf } from '../cli-error.js';
import type { Uploaded } from './transfer-options.js';
import { unfinishedUploads } from './unfinished-uploads.js';
import type { Content, Upload } from './upload.js';
import type { UploadState } from './upload-state.js';

/** Content, and what tells whether an earlier upload's parts were cut from the same. */
export interface Attempt extends Content, Pick<UploadState, 'fingerprint' | 'header'> {
  /** No later run can make the same bytes, so the parts are not worth keeping. */
  isUnrepeatable?: boolean;
}

/** After these the same command may well succeed. After any other the parts are of no use. */
const PASSING = ['Aborted', 'Unavailable', 'AccessDenied', 'NoSpace', 'Closed', 'Unknown'];

/** Sends an upload so that a later run can finish it, and finishes the one that an earlier run left. */
export async function sendResumably(
  upload: Upload,
  prepare: (earlier?: UploadState) => Promise<Attempt>,
): Promise<Uploaded> {
  const { context, store, path, options } = upload;
  if (!store.capabilities.resume) return upload.send(await prepare());
  const uploads = await unfinishedUploads(context);
  const { file, earlier } = await uploads.claim([path, options.isKeyGenerated ? null : upload.key]);
  const key = earlier?.key ?? upload.key;
  /** The upload whose parts are at the service. */
  let open = earlier;
  try {
    const attempt = await prepare(earlier);
    const { fingerprint, header } = attempt;
    const isSame = earlier?.fingerprint === fingerprint && earlier.header === header;
    if (isSame) context.output.note(`Resuming the upload of ${path ?? key}`);
    else if (earlier && (await uploads.abandon(earlier))) open = undefined;
    const onToken = async (token: string): Promise<void> => {
      const replaced = open;
      open = { key, token, fingerprint, header };
      await file.write(open).catch((error: unknown) => {
        context.output.warn(`This upload cannot be resumed if it breaks off: ${(error as Error).message}`);
      });
      if (replaced && replaced.token !== token) await uploads.abandon(replaced);
    };
    try {
      const uploaded = await upload.send(attempt, key, { token: isSame ? earlier.token : undefined, onToken });
      // A stream that now fits in one part never came back to its earlier upload.
      if (open && open === earlier && attempt.size === undefined) await uploads.abandon(open);
      open = undefined;
      return uploaded;
    } catch (error) {
      const canGoOn = (upload.signal?.aborted || PASSING.includes(codeOf(error) ?? '')) && !attempt.isUnrepeatable;
      if (open && canGoOn) context.output.note(`Run the same command again to resume the upload of ${path ?? key}`);
      else if (open && (await uploads.abandon(open))) open = undefined;
      throw error;
    }
  } finally {
    await file.close(open !== undefined);
  }
}
