import { createReadStream } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { CliError, codeOf } from '../cli-error.js';

const KEY_BYTES = 32;
const MAX_FILE_BYTES = 1024;

/** Reads 32 bytes written as hex, as base64 or raw. The path may be a pipe. No error repeats the content. */
export async function readKeyFile(path: string): Promise<Buffer> {
  const refuse = (message: string, help: string): CliError =>
    new CliError('InvalidKeyFile', message, { details: { Path: path }, help, exitCode: 2 });
  const bytes = await buffer(createReadStream(path, { end: MAX_FILE_BYTES })).catch((error: unknown) => {
    const message = codeOf(error) === 'ENOENT' ? 'does not exist' : `cannot be read (${codeOf(error)})`;
    throw refuse(`The key file ${message}`, 'Check key_file or S3CLI_KEY_FILE, and the permissions');
  });
  // Without its byte order mark and zero bytes, ASCII reads the same in UTF-8 and in either UTF-16.
  const text = bytes
    .toString('latin1')
    .replace(/^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)/, '')
    .replaceAll('\0', '')
    .trim();
  if (bytes.length <= MAX_FILE_BYTES) {
    if (/^[\da-f]{64}$/i.test(text)) return Buffer.from(text, 'hex');
    if (/^[\w+/-]{43}=?$/.test(text)) return Buffer.from(text, 'base64');
  }
  // 32 characters of text are a password or half a key, not 32 random bytes.
  if (bytes.length === KEY_BYTES && /[^\s -~]/.test(text)) return bytes;
  throw refuse(
    'The key file does not hold a key',
    'It needs 32 random bytes as hex, base64 or raw, such as "openssl rand -hex 32" prints. For words, set a passphrase',
  );
}
