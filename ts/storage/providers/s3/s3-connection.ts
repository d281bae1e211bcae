import { S3Client } from '@aws-sdk/client-s3';
import { MAX_KEY_BYTES } from '../../keys.js';
import type { CallOptions } from '../../provider.js';
import { invalidKey, type StorageError } from '../../storage-error.js';
import { createClient } from './create-client.js';
import type { S3Settings } from './s3-settings.js';
import { sendDirectly } from './send-directly.js';
import { type Subject, translateError } from './translate-error.js';

/** A client, and the bucket and prefix that it works on. */
export class S3Connection {
  constructor(
    readonly client: S3Client,
    readonly settings: S3Settings,
    /** The buckets that have been seen to exist. Only the stores of a `StorageService` keep track. */
    readonly knownBuckets?: Set<string>,
  ) {}

  /** Where a store's key lives on the service. */
  address(key: string): { Bucket: string; Key: string } {
    const refusal = this.refusalOf(key);
    if (refusal) throw invalidKey(key, refusal);
    return { Bucket: this.settings.bucket, Key: this.settings.prefix + key };
  }

  /** Why the service cannot hold a key exactly, if it cannot. */
  refusalOf(key: string): string | undefined {
    const { prefix, preset } = this.settings;
    if (prefix && Buffer.byteLength(prefix + key) > MAX_KEY_BYTES) {
      return `with the store's prefix it is over ${MAX_KEY_BYTES} bytes long`;
    }
    if (preset.normalisesKeys && key !== key.normalize('NFC')) {
      return `${preset.title} takes it for its NFC form, so use key.normalize('NFC')`;
    }
    return undefined;
  }

  /** Without options the SDK reuses its resolved middleware, which saves work on every request. */
  sendOptions({ signal }: CallOptions): { abortSignal: AbortSignal } | undefined {
    return signal && { abortSignal: signal };
  }

  failure(error: unknown, subject: Subject): StorageError {
    const failure = translateError(error, subject, this.settings);
    if (failure.code === 'NoSuchBucket') this.knownBuckets?.delete(subject.bucket ?? this.settings.bucket);
    return failure;
  }
}

export async function connect(settings: S3Settings): Promise<S3Connection> {
  const client = createClient(S3Client, settings);
  // A region that the SDK refuses is a fault of the config, and shows now.
  await client.config.region();
  sendDirectly(client, settings);
  return new S3Connection(client, settings);
}
