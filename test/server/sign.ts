// A SigV4 signer for the requests that no SDK will make. It shares nothing with the server.
import { createHmac, hash } from 'node:crypto';

export const credentials = { accessKeyId: 'tester', secretAccessKey: 'a secret' };

export interface SignOptions {
  headers?: Record<string, string>;
  unsignedHeaders?: Record<string, string>;
  body?: string | Buffer;
  time?: number;
}

const hmac = (key: string | Buffer, text: string) => createHmac('sha256', key).update(text).digest();

/** `path` and its query must already be encoded as SigV4 encodes them. */
export function sign(method: string, path: string, { headers: given, body = '', time = Date.now() }: SignOptions) {
  const timestamp = new Date(time).toISOString().replace(/[-:]|\.\d+/g, '');
  const scope = `${timestamp.slice(0, 8)}/us-east-1/s3/aws4_request`;
  const key = scope.split('/').reduce<string | Buffer>(hmac, `AWS4${credentials.secretAccessKey}`);
  const signText = (kind: string, ...lines: string[]) =>
    hmac(key, [`AWS4-HMAC-SHA256${kind}`, timestamp, scope, ...lines].join('\n')).toString('hex');

  const headers: Record<string, string> = {
    'x-amz-date': timestamp,
    'x-amz-content-sha256': hash('sha256', body),
    ...given,
  };
  const names = Object.keys(headers).sort();
  const [pathname, query] = path.split('?');
  const pairs = query?.split('&').map((pair) => (pair.includes('=') ? pair : `${pair}=`)) ?? [];
  const canonical = [
    method,
    pathname,
    pairs.sort().join('&'),
    ...names.map((name) => `${name}:${headers[name]}`),
    '',
    names.join(';'),
    headers['x-amz-content-sha256'],
  ];
  let signature = signText('', hash('sha256', Buffer.from(canonical.join('\n'), 'latin1')));
  const credential = `${credentials.accessKeyId}/${scope}`;
  headers.authorization = `AWS4-HMAC-SHA256 Credential=${credential},SignedHeaders=${names.join(';')},Signature=${signature}`;

  return {
    headers,
    chunk(data: string) {
      signature = signText('-PAYLOAD', signature, hash('sha256', ''), hash('sha256', data));
      return `${data.length.toString(16)};chunk-signature=${signature}\r\n${data && `${data}\r\n`}`;
    },
    trailer: (line: string) =>
      `${line}\r\nx-amz-trailer-signature:${signText('-TRAILER', signature, hash('sha256', `${line}\n`))}\r\n`,
  };
}
