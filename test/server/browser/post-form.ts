// Signs and sends POST forms. It shares nothing with the server.
import { createHmac } from 'node:crypto';
import { credentials } from '../sign.js';

export type Fields = Record<string, string>;

const hmac = (key: string | Buffer, text: string) => createHmac('sha256', key).update(text).digest();
export const inAnHour = () => new Date(Date.now() + 3_600_000).toISOString();

export function signV2(policyText: string): Fields {
  const policy = Buffer.from(policyText).toString('base64');
  const signature = createHmac('sha1', credentials.secretAccessKey).update(policy).digest('base64');
  return { AWSAccessKeyId: credentials.accessKeyId, policy, signature };
}

/** `fields` with a SigV4 policy that pins each of them and the bucket, and has `conditions` besides. */
export function signV4(fields: Fields, conditions: unknown[] = []): Fields {
  const timestamp = new Date().toISOString().replace(/[-:]|\.\d+/g, '');
  const scope = `${timestamp.slice(0, 8)}/us-east-1/s3/aws4_request`;
  const all = {
    ...fields,
    'X-Amz-Algorithm': 'AWS4-HMAC-SHA256',
    'X-Amz-Credential': `${credentials.accessKeyId}/${scope}`,
    'X-Amz-Date': timestamp,
  };
  const pinned = Object.entries({ bucket: 'bucket', ...all }).map(([name, value]) => ({ [name]: value }));
  const document = { expiration: inAnHour(), conditions: [...pinned, ...conditions] };
  const Policy = Buffer.from(JSON.stringify(document)).toString('base64');
  const key = scope.split('/').reduce<string | Buffer>(hmac, `AWS4${credentials.secretAccessKey}`);
  return { ...all, Policy, 'X-Amz-Signature': hmac(key, Policy).toString('hex') };
}

export const FORM_TYPE = { 'content-type': 'multipart/form-data; boundary=edge' };
export const FORM_END = '\r\n--edge--\r\n';

/** A form up to the first byte of its file. */
export function formStart(fields: Fields, filename = 'file.txt') {
  const head = (name: string) => `--edge\r\nContent-Disposition: form-data; name="${name}"`;
  const parts = Object.entries(fields).map(([name, value]) => `${head(name)}\r\n\r\n${value}\r\n`);
  return `${parts.join('')}${head('file')}; filename="${filename}"\r\n\r\n`;
}

/** `outcome` is the status, and the error code if there is one. */
export async function fetched(url: string, init?: RequestInit) {
  const response = await fetch(url, { redirect: 'manual', ...init });
  const text = await response.text();
  const outcome = `${response.status} ${/<Error><Code>(\w+)/.exec(text)?.[1] ?? ''}`.trim();
  return { outcome, text, headers: Object.fromEntries(response.headers) };
}

export function post(url: string, fields: Fields, file: string | Buffer = 'hello', filename = 'file.txt') {
  const body = new FormData();
  for (const [name, value] of Object.entries(fields)) body.append(name, value);
  body.append('file', new Blob([Buffer.from(file)]), filename);
  return fetched(`${url}/bucket`, { method: 'POST', body });
}
