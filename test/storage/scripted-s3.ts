import { once } from 'node:events';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { openStore } from '../../ts/storage/index.js';
import { onScopeEnd } from '../../ts_tapbundle/tap/index.js';
import { isolateAws } from './isolate-aws.js';

export const credentials = { accessKeyId: 'id', secretAccessKey: 'the-secret-key', sessionToken: 'the-session-token' };

export const errorXml = (code, more = '') => `<Error><Code>${code}</Code><Message>${code}.</Message>${more}</Error>`;

/** A store on a loopback server that gives the `{ status, headers, body, cut, unsized }` that `answer` returns. */
export async function scriptedS3(answer, config = {}) {
  isolateAws();
  const requests = [];
  const server = createServer(async (incoming, response) => {
    const url = new URL(incoming.url, 'http://127.0.0.1');
    const received = await buffer(incoming).catch(() => undefined);
    if (!received) return;
    const { method, headers: sent } = incoming;
    const request = {
      method,
      path: incoming.url.split('?')[0],
      query: url.searchParams,
      headers: sent,
      body: received,
    };
    requests.push(request);
    const { status = 200, headers = {}, body = '', cut = false, unsized = false } = (await answer(request)) ?? {};
    response.writeHead(status, { ...(!unsized && { 'content-length': Buffer.byteLength(body) }), ...headers });
    if (cut) response.write(body, () => response.destroy());
    else response.end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const endpoint = `http://127.0.0.1:${server.address().port}`;
  const store = await openStore({ provider: 's3', bucket: 'bucket', endpoint, credentials, maxAttempts: 1, ...config });
  onScopeEnd(async () => {
    await store.close();
    server.closeAllConnections();
    server.close();
  });
  return { store, requests, endpoint, server };
}
