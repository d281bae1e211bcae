import { formatSize, printable } from '../../text/index.js';
import { CliError } from '../cli-error.js';
import type { Context } from '../context.js';
import { explainError } from '../explain-error.js';
import { type FileJson, fileJson, IdIndex, idInKey } from '../files/index.js';
import { planSharing, type Shared, type SharingFlags } from '../sharing/index.js';
import { eachWithProgress } from './each-with-progress.js';
import { findSources, type Source } from './find-sources.js';
import { keyringOf } from './keyring-of.js';
import type { UploadOptions } from './transfer-options.js';
import { unfinishedUploads } from './unfinished-uploads.js';
import { uploadFile } from './upload-file.js';
import { uploadStream } from './upload-stream.js';

export interface PushFlags extends SharingFlags {
  key?: string;
  contentType?: string;
  cacheControl?: string;
  metadata?: Record<string, string>;
  storageClass?: string;
  encrypt?: boolean;
}

/** The work of `s3cli push`. */
export async function pushFiles(context: Context, args: string[], flags: PushFlags): Promise<void> {
  const { output } = context;
  const sources = await findSources(context, args, flags.key);
  const settings = await context.settings();
  const { contentType, cacheControl, metadata, storageClass, encrypt = settings.encrypt } = flags;
  if (encrypt) await (await keyringOf(context)).writingKey();
  const sharing = await planSharing(context, flags);
  if (encrypt && flags.public) output.warn('The public URL gives the encrypted bytes. --no-encrypt makes it readable.');
  await unfinishedUploads(context);

  const options = { ...sharing.options, contentType, cacheControl, metadata, storageClass, encrypt };
  const lanes = { width: settings.uploadConcurrency, labelOf: ({ name }: Source) => name };
  const pushed = await eachWithProgress(
    context,
    sources,
    lanes,
    async (source, onProgress): Promise<FileJson & Shared> => {
      const file = await pushSource(context, source, { ...options, onProgress });
      // The file is stored either way, so its ID is printed.
      const shared = await sharing.confirm(file.key).catch((error: unknown) => {
        context.io.signal?.throwIfAborted();
        context.report(error);
      });
      return { ...file, ...shared };
    },
  );

  // Printed after the last upload, so that a reader who leaves early cannot stop the rest.
  const mark = output.colors('stdout').green('✓');
  const describe = ({ id, name, size, url, expiresAt }: FileJson & Shared): string[] => [
    `${mark} Uploaded: ${id} (${printable(name)}, ${formatSize(size)}${expiresAt ? `, expires ${expiresAt}` : ''})`,
    ...(url ? [printable(url)] : []),
  ];
  await output.result(
    pushed,
    () => pushed.flatMap(describe),
    () => pushed.map(({ id }) => `${id}`),
  );
}

async function pushSource(context: Context, source: Source, given: UploadOptions): Promise<FileJson> {
  if (source.failure) throw source.failure;
  const index = new IdIndex(await context.store(), context.io.signal);
  const planned = await index.plan(source.name, source.key);
  const options = { ...given, isKeyGenerated: source.key === undefined };
  const { key, size, etag, checksum } =
    source.path === undefined
      ? await uploadStream(context, context.io.stdin, planned.key, options)
      : await uploadFile(context, source.path, planned.key, options);
  // A resumed upload keeps the generated key that it began under, and so its ID.
  const id = (key !== planned.key && idInKey(key)) || planned.id;
  const record = { ...planned, id, key, etag, checksum };
  // Only a record under its bare ID is read whenever the file is found, and nothing else knows a stream's checksum.
  if (checksum && source.path === undefined && !(source.key && idInKey(key))) record.isBare = true;
  // The record comes second, so an ID never points at an upload that failed.
  await index.add(record).catch((error: unknown) => {
    const { code, details, message } = explainError(error);
    throw new CliError(code, 'The file is stored, but its ID could not be saved', {
      details: { Key: key, Cause: details.Cause ?? message },
      help: 'Use the key, or push again once the store lets you write below .s3cli/',
    });
  });
  return fileJson({ object: { key, size, etag, lastModified: new Date() }, record });
}
