import { once } from 'node:events';
import { mkdtemp, realpath, rm } from 'node:fs/promises';
import http from 'node:http';
import https from 'node:https';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { type ISmartStorageConfig, SmartStorage } from '../../../ts/server/index.js';
import { onScopeEnd } from '../../../ts_tapbundle/tap/index.js';

export async function tempFolder() {
  const folder = await realpath(await mkdtemp(join(tmpdir(), 'operator-test-')));
  onScopeEnd(() => rm(folder, { recursive: true, force: true }));
  return folder;
}

/** A server without authentication, with one bucket, whose printed lines are collected. */
export async function start(config: ISmartStorageConfig = {}) {
  const lines: string[] = [];
  const server = await SmartStorage.createAndStart({
    storage: { inMemory: true },
    buckets: ['bucket'],
    ...config,
    server: { port: 0, ...config.server },
    logging: { stream: { write: (line) => lines.push(line) }, ...config.logging },
  });
  onScopeEnd(() => server.stop());
  return { server, lines, ...(await server.getStorageDescriptor()) };
}

function begin(url: string, options: https.RequestOptions = {}) {
  const outgoing = (url.startsWith('https') ? https : http).request(url, { agent: false, ...options });
  const answer = once(outgoing, 'response').then(async ([message]) => {
    const bytes = await buffer(message);
    return { status: message.statusCode, headers: message.headers, bytes, text: bytes.toString() };
  });
  return { outgoing, answer };
}

export function ask(url: string, options: https.RequestOptions = {}, body?: string) {
  const { outgoing, answer } = begin(url, options);
  outgoing.end(body);
  return answer;
}

/** A PUT of two bytes that the server has begun to read, and of which none is sent yet. */
export async function openUpload(url: string, options: https.RequestOptions = {}) {
  const upload = begin(url, { method: 'PUT', headers: { 'content-length': 2, expect: '100-continue' }, ...options });
  await once(upload.outgoing, 'continue');
  return upload;
}
