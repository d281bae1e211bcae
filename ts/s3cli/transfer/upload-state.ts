import { CliError } from '../cli-error.js';

const VERSION = 1;

/** What is kept of an unfinished upload. docs/s3cli-transfers.md describes the stored form. */
export interface UploadState {
  key: string;
  /** The store's own handle on the parts. */
  token: string;
  /** Of the content that the parts were cut from. */
  fingerprint: string;
  /** Of an encrypted upload, in base64. It holds no secret: the stored object starts with it. */
  header?: string;
}

export function formatUploadState({ key, token, fingerprint, header }: UploadState): string {
  return `${JSON.stringify({ version: VERSION, key, token, fingerprint, header })}\n`;
}

/** Undefined for a damaged file. One from a newer version is `NewerFormat`. */
export function parseUploadState(text: string, path: string): UploadState | undefined {
  const { version, key, token, fingerprint, header } = parseFields(text);
  if (typeof version === 'number' && version > VERSION) {
    throw new CliError('NewerFormat', 'A newer s3cli began this upload', {
      details: { Path: path, Version: String(version) },
      help: 'Update tstest-kit, or delete this file to start the upload afresh',
    });
  }
  if (version !== VERSION || !isText(key) || !isText(token) || !isText(fingerprint)) return undefined;
  return { key, token, fingerprint, header: isText(header) ? header : undefined };
}

function isText(value: unknown): value is string {
  return typeof value === 'string' && value !== '';
}

function parseFields(text: string): Record<string, unknown> {
  try {
    return { ...JSON.parse(text) };
  } catch {
    return {};
  }
}
