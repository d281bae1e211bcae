import { setTimeout as delay } from 'node:timers/promises';
import { type Case, NotApplicable } from '../case.js';
import { contains, holds, same } from '../checks.js';

/** How long after its end a URL may still work, for clocks that differ or count in seconds. */
const GRACE = 3000;

async function send(url: string, init?: RequestInit): Promise<{ status: number; headers: Headers; text: string }> {
  const response = await fetch(url, init);
  return { status: response.status, headers: response.headers, text: await response.text() };
}

function isRefused(what: string, status: number): void {
  holds(`the HTTP status of ${what}`, status, 'a refusal (4xx)', status >= 400 && status < 500);
}

export const presign: Case[] = [
  {
    id: 'before-the-object',
    rule: 'A URL can be presigned for a missing key, creates nothing, and gives the object once it is there.',
    needs: ['presign'],
    async run(store) {
      const url = await store.presign('a');
      isRefused('a GET before the put', (await send(url)).status);
      await store.put('a', 'later');
      same('the text after the put', (await send(url)).text, 'later');
    },
  },
  {
    id: 'download-headers',
    rule: 'A presigned download has the content type and disposition that were asked for.',
    needs: ['presign'],
    async run(store) {
      await store.put('a', 'x');
      const asked = { contentType: 'image/png', contentDisposition: 'attachment; filename="a b.png"' };
      const { headers } = await send(await store.presign('a', asked));
      same(
        'the headers',
        { contentType: headers.get('content-type'), contentDisposition: headers.get('content-disposition') },
        asked,
      );
    },
  },
  {
    id: 'upload-type',
    rule: 'An upload presigned for one content type takes that type and no other.',
    needs: ['presign'],
    async run(store) {
      const url = await store.presign('a', { method: 'PUT', contentType: 'image/png' });
      const upload = (type: string): RequestInit => ({ method: 'PUT', body: type, headers: { 'content-type': type } });
      isRefused('an upload of another type', (await send(url, upload('text/html'))).status);
      await contains(store, {});
      await send(url, upload('image/png'));
      await contains(store, { a: 'image/png' });
    },
  },
  {
    id: 'upload-only',
    rule: 'A URL presigned for writing can neither read nor delete.',
    needs: ['presign'],
    async run(store) {
      await store.put('a', 'private');
      const url = await store.presign('a', { method: 'PUT' });
      for (const method of ['GET', 'DELETE']) isRefused(`a ${method}`, (await send(url, { method })).status);
      await contains(store, { a: 'private' });
    },
  },
  {
    id: 'one-key',
    rule: 'A presigned URL does not give another object when its key is changed.',
    needs: ['presign'],
    async run(store) {
      await store.seed(['shared-one', 'private-one']);
      const url = await store.presign('shared-one');
      if (!url.includes('shared-one')) throw new NotApplicable('its URLs do not show the key');
      isRefused('a GET with the key changed', (await send(url.replace('shared-one', 'private-one'))).status);
    },
  },
  {
    id: 'expires',
    rule: 'A presigned URL stops working after expiresIn.',
    needs: ['presign'],
    async run(store, { skipAhead }) {
      await store.put('a', 'x');
      const url = await store.presign('a', { expiresIn: skipAhead ? 10 : 1 });
      if (skipAhead) {
        same('the HTTP status of a GET before the URL has expired', (await send(url)).status, 200);
        await skipAhead(11_000);
        return isRefused('a GET after the URL has expired', (await send(url)).status);
      }
      const end = Date.now() + 1000;
      let response = await send(url);
      for (let overdue = false; response.status === 200 && !overdue; response = await send(url)) {
        await delay(100);
        overdue = Date.now() > end + GRACE;
      }
      if (response.status === 200 && Date.parse(response.headers.get('date') ?? '') <= end + 1000) {
        throw new NotApplicable("the service's clock is behind this machine's");
      }
      isRefused('a GET after the URL has expired', response.status);
    },
  },
];
