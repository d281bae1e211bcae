import type { ObjectStore } from '../../storage/index.js';
import { formatSize, printable } from '../../text/index.js';
import type { Context } from '../context.js';
import { findFiles, WIDTH } from './expand-reference.js';
import { isEncryptedObject } from './is-encrypted-object.js';
import { createdAt, type FileJson, fileJson, infoOf, type StoredFile } from './stored-file.js';

/** A file under `info --json`. These fields are stable, and each is always there. */
interface FileEntry extends FileJson {
  /** What the object takes in the store. `size` is what a download gives, which is less if it is encrypted. */
  storedSize: number;
  encrypted: boolean;
  contentType: string | null;
  contentEncoding: string | null;
  contentDisposition: string | null;
  contentLanguage: string | null;
  cacheControl: string | null;
  metadata: Record<string, string>;
  createdAt: string;
  expiresAt: string | null;
  storageClass: string | null;
}

/** A row without a value is left out. */
const ROWS: Record<string, (entry: FileEntry) => string | null> = {
  ID: ({ id }) => id ?? '-',
  Key: ({ key }) => key,
  Name: ({ name }) => name,
  Size: ({ size }) => exactSize(size),
  Encrypted: ({ encrypted, storedSize }) => (encrypted ? `yes, stored as ${exactSize(storedSize)}` : null),
  ETag: ({ etag }) => etag,
  'Content type': ({ contentType }) => contentType,
  Encoding: ({ contentEncoding }) => contentEncoding,
  Disposition: ({ contentDisposition }) => contentDisposition,
  Language: ({ contentLanguage }) => contentLanguage,
  'Cache control': ({ cacheControl }) => cacheControl,
  Created: (entry) => entry.createdAt,
  Updated: ({ updatedAt }) => updatedAt,
  Expires: ({ expiresAt }) => expiresAt,
  'Storage class': ({ storageClass }) => storageClass,
};

const LABEL_WIDTH = 15;
/** What s3cli notes on an object for itself. */
const OWN_METADATA = /^s3cli-(checksum|encryption)$/;

/** The work of `info`. */
export async function showInfo(context: Context, references: string[]): Promise<void> {
  const files = await findFiles(context, references);
  const store = await context.store();
  const entries = await context.each(files, (file) => fileEntry(store, file, context.io.signal), WIDTH);
  await context.output.result(
    entries,
    () => entries.flatMap((entry) => ['', ...describe(entry)]).slice(1),
    () => entries.map(({ id, key }) => id ?? printable(key)),
  );
}

async function fileEntry(store: ObjectStore, found: StoredFile, signal?: AbortSignal): Promise<FileEntry> {
  const { plainSize } = await import('../encryption/index.js');
  const object = await infoOf(store, found, signal);
  const file = { object, record: found.record };
  const encrypted = await isEncryptedObject(store, object, signal);
  return {
    ...fileJson(file),
    size: (encrypted ? plainSize(object.size) : undefined) ?? object.size,
    storedSize: object.size,
    encrypted,
    contentType: object.contentType ?? null,
    contentEncoding: object.contentEncoding ?? null,
    contentDisposition: object.contentDisposition ?? null,
    contentLanguage: object.contentLanguage ?? null,
    cacheControl: object.cacheControl ?? null,
    metadata: Object.fromEntries(Object.entries(object.metadata).filter(([name]) => !OWN_METADATA.test(name))),
    createdAt: createdAt(file),
    expiresAt: object.expiresAt?.toISOString() ?? null,
    storageClass: object.storageClass ?? (store.capabilities.storageClass ? 'STANDARD' : null),
  };
}

function describe(entry: FileEntry): string[] {
  const rows = [
    ...Object.entries(ROWS).map(([label, cell]) => [`${label}:`, cell(entry)] as const),
    ...Object.entries(entry.metadata).map(
      ([name, value], at) => [at ? '' : 'Metadata:', `${name} = ${value}`] as const,
    ),
  ];
  return rows.flatMap(([label, value]) => (value === null ? [] : label.padEnd(LABEL_WIDTH) + printable(value)));
}

function exactSize(bytes: number): string {
  return bytes < 1024 ? formatSize(bytes) : `${formatSize(bytes)} (${bytes} bytes)`;
}
