import { createHash } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import {
  AbortMultipartUploadCommand,
  type CompletedPart,
  CompleteMultipartUploadCommand,
  type CompleteMultipartUploadCommandInput,
  CreateMultipartUploadCommand,
} from '@aws-sdk/client-s3';
import { hasConditions } from '../../conditions.js';
import type { PutOptions } from '../../provider.js';
import { quote, StorageError } from '../../storage-error.js';
import { keepFields } from './keep-fields.js';
import { outcomeUnknown, watchAnswers } from './lost-answers.js';
import { headObject } from './read-object.js';
import { findUpload, type HeldPart, resumeToken } from './resume-upload.js';
import type { S3Connection } from './s3-connection.js';
import { attributeFields, confirmedEtag, unquoteEtag, writeConditionFields } from './s3-headers.js';
import { MAX_PARTS } from './split-parts.js';

const CLEAN_UP_MS = 10_000;
/** Refusals that going on with the same upload would only meet again. */
const FINAL = new Set([
  'PreconditionFailed',
  'ConditionalRequestConflict',
  'NoSuchKey',
  'InvalidPart',
  'InvalidPartOrder',
  'EntityTooSmall',
  'EntityTooLarge',
]);

export interface PartAddress {
  Bucket: string;
  Key: string;
  UploadId: string | undefined;
  PartNumber: number;
}

/** Sends one part, unless the service holds it already, and gives its etag. */
export type SendPart = (address: PartAddress, abortSignal: AbortSignal, held?: HeldPart) => Promise<string | undefined>;

/**
 * Sends parts a few at a time, asking for the next only when there is room, and gives the object's etag.
 * On a failure the upload is aborted, so its parts are not left to be paid for, unless the caller holds a token for it.
 */
export async function multipartUpload(
  s3: S3Connection,
  key: string,
  options: PutOptions,
  parts: Iterator<SendPart> | AsyncIterator<SendPart>,
  beforeComplete?: () => Promise<unknown>,
): Promise<string> {
  const { preset, partSize, concurrency } = s3.settings;
  if (hasConditions(options) && preset.conditionalSteps.length === 0) {
    const message = `${preset.title} ignores conditions on a multipart upload, and ${quote(key)} is over the ${partSize} bytes of one part. Raise "partSize".`;
    throw new StorageError('Unsupported', message, { key });
  }
  const held = await findUpload(s3, key, options);
  const upload = { ...s3.address(key), UploadId: held?.id ?? (await createUpload(s3, key, options)) };
  let isResumable = held !== undefined;
  try {
    if (options.resume && !held) {
      await options.resume.onToken(resumeToken(s3, upload.UploadId ?? '', options));
      isResumable = true;
    }
    const Parts = await sendParts(upload, parts, concurrency, options, held?.parts);
    await beforeComplete?.();
    return await completeUpload(s3, key, { ...upload, MultipartUpload: { Parts } }, options);
  } catch (error) {
    if (!isResumable || FINAL.has((error as Error | undefined)?.name ?? '')) await abortUpload(s3, upload);
    throw error;
  }
}

async function completeUpload(
  s3: S3Connection,
  key: string,
  input: CompleteMultipartUploadCommandInput,
  options: PutOptions,
): Promise<string> {
  const command = new CompleteMultipartUploadCommand({
    ...input,
    ...writeConditionFields(options, s3.settings.preset),
  });
  const parts = input.MultipartUpload?.Parts ?? [];
  const answers = watchAnswers(command);
  try {
    const { ETag, Bucket, Key } = await s3.client.send(command, { abortSignal: options.signal });
    // Ceph 16 names the object that it made, and leaves its etag empty.
    return confirmedEtag(key, ETag === '' && Bucket && Key ? etagOfParts(parts) : ETag);
  } catch (error) {
    if (!answers.lost) throw error;
    // An upload that is gone, and an object made of its very parts: the attempt without an answer completed it.
    if ((error as Error).name === 'NoSuchUpload' && !hasConditions(options)) {
      const stored = await headObject(s3, key, { signal: options.signal }).catch(() => undefined);
      if (stored?.etag === etagOfParts(parts)) return stored.etag;
    }
    throw outcomeUnknown(s3, key, error);
  }
}

function etagOfParts(parts: CompletedPart[]): string {
  const hash = createHash('md5');
  for (const { ETag } of parts) hash.update(Buffer.from(unquoteEtag(ETag), 'hex'));
  return `${hash.digest('hex')}-${parts.length}`;
}

/** A signal ends the wait but not the request: without its answer there would be no id to abort. */
function createUpload(s3: S3Connection, key: string, options: PutOptions): Promise<string | undefined> {
  const { signal } = options;
  const address = s3.address(key);
  const command = new CreateMultipartUploadCommand({ ...address, ...attributeFields(options), ...keepFields(options) });
  if (s3.settings.preset.conditionalSteps.includes('create')) {
    // S3 has no conditions on this step, so the SDK has no fields for them.
    const { IfMatch, IfNoneMatch } = writeConditionFields(options, s3.settings.preset);
    command.middlewareStack.add(
      (next) => (args) => {
        const { headers } = args.request as { headers: Record<string, string> };
        if (IfMatch) headers['if-match'] = IfMatch;
        if (IfNoneMatch) headers['if-none-match'] = IfNoneMatch;
        return next(args);
      },
      { step: 'build' },
    );
  }
  signal?.throwIfAborted();
  return new Promise((resolve, reject) => {
    const onAbort = (): void => reject(signal?.reason);
    signal?.addEventListener('abort', onAbort);
    s3.client
      .send(command, {})
      .finally(() => signal?.removeEventListener('abort', onAbort))
      .then(
        ({ UploadId }) => (signal?.aborted ? abortUpload(s3, { ...address, UploadId }) : resolve(UploadId)),
        reject,
      );
  });
}

/** Never fails: the failure that led here is the one to report. */
async function abortUpload(s3: S3Connection, upload: Omit<PartAddress, 'PartNumber'>): Promise<void> {
  const abortSignal = AbortSignal.timeout(CLEAN_UP_MS);
  await s3.client.send(new AbortMultipartUploadCommand(upload), { abortSignal }).catch(() => {});
}

async function sendParts(
  upload: Omit<PartAddress, 'PartNumber'>,
  parts: Iterator<SendPart> | AsyncIterator<SendPart>,
  concurrency: number,
  { signal, resume }: PutOptions,
  held: Map<number, HeldPart> | undefined,
): Promise<CompletedPart[]> {
  const stop = new AbortController();
  setMaxListeners(0, stop.signal);
  let interrupt: ((reason: unknown) => void) | undefined;
  const fail = (reason: unknown): void => {
    stop.abort(reason);
    interrupt?.(stop.signal.reason);
  };
  const onAbort = (): void => fail(signal?.reason);
  signal?.throwIfAborted();
  signal?.addEventListener('abort', onAbort);
  const completed: CompletedPart[] = [];
  const running = new Set<Promise<void>>();
  try {
    for (let PartNumber = 1; !stop.signal.aborted; PartNumber++) {
      // A failed part must end the upload even while the source has nothing more to give.
      const step = await new Promise<IteratorResult<SendPart>>((resolve, reject) => {
        interrupt = reject;
        Promise.resolve(parts.next()).then(resolve, reject);
      });
      if (step.done) break;
      if (PartNumber > MAX_PARTS) {
        const message = `The stream needs more than ${MAX_PARTS} parts, so nothing was stored. Give its "size", or raise "partSize".`;
        throw new StorageError('InvalidArgument', message);
      }
      const sending: Promise<void> = step
        .value({ ...upload, PartNumber }, stop.signal, held?.get(PartNumber))
        .then((ETag) => {
          completed[PartNumber - 1] = { PartNumber, ETag };
        }, fail)
        .finally(() => running.delete(sending));
      running.add(sending);
      if (running.size >= concurrency) await Promise.race(running);
    }
  } catch (error) {
    // The source failed. The parts on their way are good, and a later put can use them.
    if (resume) await Promise.all(running);
    fail(error);
  }
  await Promise.all(running);
  signal?.removeEventListener('abort', onAbort);
  stop.signal.throwIfAborted();
  return completed;
}
