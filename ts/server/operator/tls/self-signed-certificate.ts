import { X509Certificate } from 'node:crypto';
import { mkdir, rm, writeFile } from 'node:fs/promises';
import { isIP } from 'node:net';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { ConfigError } from '../../check-config.js';
import type { Settings } from '../../config.js';
import { OWN_FOLDER } from '../../store/index.js';
import { type Certificate, readCertificate } from './read-certificate.js';

const DAY = 86_400_000;
/** Apple's systems refuse a server certificate that lasts longer than 825 days. */
const LIFETIME = 820 * DAY;

/**
 * A certificate for the server's names. On disk it is kept in the data folder, which the server must have opened, and
 * is replaced only when it is damaged, has under 30 days left, or lacks a configured name.
 */
export async function selfSignedCertificate({ storage, address, domains }: Settings): Promise<Certificate> {
  const bound = ['0.0.0.0', '::'].includes(address) ? [] : [address];
  const names = ['localhost', '127.0.0.1', '::1', ...bound, ...domains];
  // Beside the store's own files, where nothing is the user's.
  const folder = join(storage.directory, OWN_FOLDER, 'tls');
  const paths = { cert: join(folder, 'cert.pem'), key: join(folder, 'key.pem') };
  const kept = storage.inMemory ? undefined : await readKept(paths, names);
  if (kept) return { ...kept, madeByServer: true, file: paths.cert };

  const wildcards = domains.filter((name) => !isIP(name)).map((name) => `*.${name}`);
  const made = await make([...new Set([...names, ...wildcards, ...(bound.length ? [] : [hostname()])])]);
  if (storage.inMemory) return made;
  await rm(folder, { recursive: true, force: true, maxRetries: 3 });
  await mkdir(folder, { recursive: true });
  await writeFile(paths.key, made.key, { mode: 0o600, flush: true });
  await writeFile(paths.cert, made.cert, { flush: true });
  return { ...made, file: paths.cert };
}

async function readKept(paths: { cert: string; key: string }, names: string[]): Promise<Certificate | undefined> {
  const kept = await readCertificate(paths).catch((error: unknown) => {
    if (!(error instanceof ConfigError)) throw error;
  });
  if (!kept || kept.expiresAt < Date.now() + 30 * DAY) return undefined;
  const parsed = new X509Certificate(kept.cert);
  return names.every((name) => (isIP(name) ? parsed.checkIP(name) : parsed.checkHost(name))) ? kept : undefined;
}

async function make(names: string[]): Promise<Certificate> {
  const { generate } = await import('selfsigned');
  const expiresAt = Date.now() + LIFETIME;
  const altNames = names.map((name) =>
    isIP(name) ? { type: 7 as const, ip: name } : { type: 2 as const, value: name },
  );
  const pems = await generate([{ name: 'commonName', value: 'tstest-kit S3 server' }], {
    keyType: 'ec',
    algorithm: 'sha256',
    notBeforeDate: new Date(Date.now() - DAY),
    notAfterDate: new Date(expiresAt),
    extensions: [
      // Whoever trusts it must not thereby trust its key to vouch for other hosts.
      { name: 'basicConstraints', cA: false, critical: true },
      { name: 'extKeyUsage', serverAuth: true },
      { name: 'subjectAltName', altNames },
    ],
  });
  return { cert: pems.cert, key: pems.private, expiresAt, madeByServer: true };
}
