import { setMaxListeners } from 'node:events';
import {
  AbortMultipartUploadCommand,
  type CompletedPart,
  CompleteMultipartUploadCommand,
  CreateMultipartUploadCommand,
} from '@aws-sdk/client-s3';
import type { PutOptions } from '../../provider.js';
import type { S3Connection } from './s3-connection.js';
import { attributeFields, conditionFields, confirmedEtag } from './s3-headers.js';

const CLEAN_UP_MS = 10_000;

export interface PartAddress {
  Bucket: string;
  Key: string;
  UploadId: string | undefined;
  PartNumber: number;
}

/** Sends one part and gives its etag. */
export type SendPart = (address: PartAddress, abortSignal: AbortSignal) => Promise<string | undefined>;

/**
 * Sends parts a few at a time, asking for the next only when there is room, and gives the object's etag.
 * On any failure the upload is aborted, so its parts are not left to be paid for.
 */
export async function multipartUpload(
  s3: S3Connection,
  key: string,
  options: PutOptions,
  parts: Iterator<SendPart> | AsyncIterator<SendPart>,
): Promise<string> {
  const address = s3.address(key);
  const upload = { ...address, UploadId: await createUpload(s3, key, options) };
  try {
    const Parts = await sendParts(upload, parts, s3.settings.concurrency, options.signal);
    const input = { ...upload, MultipartUpload: { Parts }, ...conditionFields(options) };
    const { ETag } = await s3.client.send(new CompleteMultipartUploadCommand(input), s3.sendOptions(options));
    return confirmedEtag(key, ETag);
  } catch (error) {
    await abortUpload(s3, upload);
    throw error;
  }
}

/** A signal ends the wait but not the request: without its answer there would be no id to abort. */
function createUpload(s3: S3Connection, key: string, options: PutOptions): Promise<string | undefined> {
  const { signal } = options;
  const address = s3.address(key);
  signal?.throwIfAborted();
  return new Promise((resolve, reject) => {
    const onAbort = (): void => reject(signal?.reason);
    signal?.addEventListener('abort', onAbort);
    s3.client
      .send(new CreateMultipartUploadCommand({ ...address, ...attributeFields(options) }))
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
  signal: AbortSignal | undefined,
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
      const sending: Promise<void> = step
        .value({ ...upload, PartNumber }, stop.signal)
        .then((ETag) => {
          completed[PartNumber - 1] = { PartNumber, ETag };
        }, fail)
        .finally(() => running.delete(sending));
      running.add(sending);
      if (running.size >= concurrency) await Promise.race(running);
    }
  } catch (error) {
    fail(error);
  }
  await Promise.all(running);
  signal?.removeEventListener('abort', onAbort);
  stop.signal.throwIfAborted();
  return completed;
}
