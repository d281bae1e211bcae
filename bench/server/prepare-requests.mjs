import { createHmac, hash, randomBytes } from 'node:crypto';
import { BUCKET, CREDENTIALS } from './servers.mjs';

const KEYS = 1000;
export const BODY = randomBytes(4096);

/** SigV4 in the header, over the payload's hash, as the AWS SDKs sign on plain HTTP. */
function sign(method, path, host, body) {
  const time = new Date().toISOString().replace(/[-:]|\.\d+/g, '');
  const scope = `${time.slice(0, 8)}/us-east-1/s3/aws4_request`;
  const headers = { host, 'x-amz-content-sha256': hash('sha256', body), 'x-amz-date': time };
  const names = Object.keys(headers).join(';');
  const lines = Object.entries(headers).map(([name, value]) => `${name}:${value}`);
  const canonical = [method, path, '', ...lines, '', names, headers['x-amz-content-sha256']].join('\n');
  const signature = [...scope.split('/'), `AWS4-HMAC-SHA256\n${time}\n${scope}\n${hash('sha256', canonical)}`]
    .reduce((key, text) => createHmac('sha256', key).update(text).digest(), `AWS4${CREDENTIALS.secretAccessKey}`)
    .toString('hex');
  const credential = `${CREDENTIALS.accessKeyId}/${scope}`;
  return {
    ...headers,
    authorization: `AWS4-HMAC-SHA256 Credential=${credential}, SignedHeaders=${names}, Signature=${signature}`,
  };
}

/** A GET or a PUT for each of 1,000 keys. */
export function prepareRequests(method, port, isSigned) {
  const host = `127.0.0.1:${port}`;
  const body = method === 'PUT' ? BODY : Buffer.alloc(0);
  return Array.from({ length: KEYS }, (_, index) => {
    const path = `/${BUCKET}/object-${index}`;
    const headers = isSigned ? sign(method, path, host, body) : { host };
    if (body.length)
      Object.assign(headers, { 'content-type': 'application/octet-stream', 'content-length': body.length });
    return { method, path, headers, body };
  });
}

/** In the form that requests.lua reads. */
export function serialise(requests) {
  return Buffer.concat(
    requests.flatMap(({ method, path, headers, body }) => {
      const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);
      const head = `${method} ${path} HTTP/1.1\r\n${lines.join('')}\r\n`;
      return [Buffer.from(`${head.length + body.length}\n${head}`), body];
    }),
  );
}
