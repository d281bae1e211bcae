import { randomBytes } from 'node:crypto';
import { chmod, link, mkdir, readFile, rm, stat, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { IStorageCredential } from '../../server/index.js';
import { decodeText } from '../../text/index.js';
import { codeOf } from '../cli-error.js';
import { configError } from '../config/index.js';

const VERSION = 1;
const OWNER_ONLY = 0o600;

/** The keys in a file, made on first use. It is an AWS credentials file, so clients can read it as it is. */
export async function keptKeys(path: string): Promise<IStorageCredential> {
  try {
    const stats = await stat(path).catch(async (error: unknown) => {
      if (codeOf(error) !== 'ENOENT') throw error;
      await create(path);
    });
    const keys = parse(decodeText(await readFile(path)), path);
    if (stats && stats.mode & 0o077) await chmod(path, OWNER_ONLY);
    return keys;
  } catch (error) {
    if (!(error instanceof Error && 'syscall' in error)) throw error;
    throw configError(
      "The server's keys cannot be kept",
      'Name another file with --keys-file, or set S3CLI_SERVE_ACCESS_KEY and S3CLI_SERVE_SECRET_KEY',
      { Path: path, Cause: error.message },
    );
  }
}

/** Of several servers that start at once, the first to finish the file gives all of them their keys. */
async function create(path: string): Promise<void> {
  const text = `# The keys of "s3cli serve". Delete this file for new ones.
[default]
s3cli_keys_version = ${VERSION}
aws_access_key_id = S3CLI${randomBytes(8).toString('hex').slice(1).toUpperCase()}
aws_secret_access_key = ${randomBytes(20).toString('hex')}
`;
  const write = (to: string): Promise<void> => writeFile(to, text, { flag: 'wx', mode: OWNER_ONLY, flush: true });
  const partial = `${path}.${randomBytes(6).toString('hex')}.part`;
  await mkdir(dirname(path), { recursive: true, mode: 0o700 });
  try {
    await write(partial);
    // Some file systems have no hard links.
    await link(partial, path).catch(() => write(path));
  } catch (error) {
    if (codeOf(error) !== 'EEXIST') throw error;
  } finally {
    await rm(partial, { force: true });
  }
}

function parse(text: string, path: string): IStorageCredential {
  const read = (name: string): string | undefined =>
    new RegExp(`^[ \\t]*${name}[ \\t]*=[ \\t]*(\\S+)`, 'im').exec(text)?.[1];
  const version = Number(read('s3cli_keys_version'));
  const [accessKeyId, secretAccessKey] = [read('aws_access_key_id'), read('aws_secret_access_key')];
  if (version > VERSION) {
    throw configError('A newer s3cli wrote the keys file', 'Upgrade, or name another with --keys-file', { Path: path });
  }
  if (version === VERSION && accessKeyId && secretAccessKey) return { accessKeyId, secretAccessKey };
  throw configError(
    'The keys file is damaged, or is not one that "s3cli serve" wrote',
    'Name a new file with --keys-file, or move this one away',
    { Path: path },
  );
}
