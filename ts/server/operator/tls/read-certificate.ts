import { createPrivateKey, X509Certificate } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { decodeText } from '../../../text/index.js';
import { ConfigError } from '../../check-config.js';
import type { ISslConfig } from '../../config-shape.js';

/** In PEM. `cert` may be followed by the certificates that vouch for it. */
export interface Certificate {
  cert: string;
  key: string;
  expiresAt: number;
  /** Clients must be told to trust it. */
  madeByServer?: boolean;
  /** Where the server keeps one that it made. */
  file?: string;
}

/** The configured certificate, or undefined if there is none. Throws a ConfigError for one that cannot be used. */
export async function readCertificate(ssl: ISslConfig): Promise<Certificate | undefined> {
  if (!ssl.cert || !ssl.key) return undefined;
  const parseCertificate = (pem: string): X509Certificate => new X509Certificate(pem);
  const cert = await readPem('cert', ssl.cert, 'a certificate', parseCertificate);
  const key = await readPem('key', ssl.key, 'a private key without a passphrase', createPrivateKey);
  const chain = ssl.ca ? (await readPem('ca', ssl.ca, 'a certificate', parseCertificate)).pem : '';
  if (!cert.parsed.checkPrivateKey(key.parsed)) {
    throw new ConfigError('server.ssl.key', 'is not the key of the certificate in server.ssl.cert');
  }
  return { cert: chain ? `${cert.pem}\n${chain}` : cert.pem, key: key.pem, expiresAt: Date.parse(cert.parsed.validTo) };
}

async function readPem<T>(
  name: string,
  value: string,
  expected: string,
  parse: (pem: string) => T,
): Promise<{ pem: string; parsed: T }> {
  const setting = `server.ssl.${name}`;
  const bytes = value.includes('-----BEGIN ')
    ? Buffer.from(value.replaceAll('\\n', '\n'))
    : await readFile(value).catch(({ code }: NodeJS.ErrnoException) => {
        // What is neither PEM nor a path may be a key in some other form.
        const file = /[\w+/=]{60}/.test(value) && !/\.\w+$/.test(value) ? 'a file' : `the file ${value},`;
        throw new ConfigError(setting, `names ${file} which cannot be read (${code})`);
      });
  const pem = decodeText(bytes).replace(/^[ \t]+/gm, '');
  try {
    return { pem, parsed: parse(pem) };
  } catch (cause) {
    throw new ConfigError(setting, `must hold ${expected}, in PEM format`, { cause });
  }
}
