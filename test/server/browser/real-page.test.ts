import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { PutObjectCommand } from '@aws-sdk/client-s3';
import { getSignedUrl } from '@aws-sdk/s3-request-presigner';
import { chromium } from 'playwright-core';
import { findBrowser } from '../../../ts/runner/execute/find-browser.js';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { onScopeEnd } from '../../../ts_tapbundle/tap/index.js';
import { Bucket, openServer } from '../open-server.js';
import { signV4 } from './post-form.js';

tap.test('in Chromium, a page of another origin uploads by presigned PUT and by a POST form', async (tools) => {
  tools.timeout(120_000);
  const { s3, url, text } = await openServer();
  const site = createServer((_request, response) => {
    const signed = signV4({ success_action_redirect: `${origin}/done` }, [['starts-with', '$key', 'in/']]);
    const inputs = Object.entries(signed).map(([name, value]) => `<input type=hidden name="${name}" value="${value}">`);
    response.setHeader('content-type', 'text/html; charset=utf-8');
    response.end(`<form action="${url}/bucket" method=post enctype="multipart/form-data">${inputs.join('')}
      <input name=key value="in/\${filename}"><input type=file name=file><input type=submit name=go></form>`);
  });
  await once(site.listen(0, '127.0.0.1'), 'listening');
  onScopeEnd(() => site.close().closeAllConnections());
  const origin = `http://127.0.0.1:${(site.address() as AddressInfo).port}`;
  const browser = await chromium.launch({ executablePath: findBrowser(process.env, chromium.executablePath()) });
  onScopeEnd(() => browser.close());
  const page = await browser.newPage();
  await page.goto(origin);

  const presigned = await getSignedUrl(s3, new PutObjectCommand({ Bucket, Key: 'put' }));
  const put = (target: string) =>
    page.evaluate(
      (to) =>
        fetch(to, { method: 'PUT', body: 'by PUT', headers: { 'content-type': 'image/png' } }).then(
          (response) => `${response.status} ${response.headers.get('etag')}`,
          () => 'blocked',
        ),
      target,
    );
  expect(await put(presigned)).toEqual('blocked');
  const rule = { AllowedOrigins: [origin], AllowedMethods: ['PUT'], AllowedHeaders: ['*'], ExposeHeaders: ['ETag'] };
  await s3.putBucketCors({ Bucket, CORSConfiguration: { CORSRules: [rule] } });
  expect(await put(presigned)).toEqual(`200 ${(await s3.headObject({ Bucket, Key: 'put' })).ETag}`);
  expect(await text('put')).toEqual('by PUT');
  expect(await put(presigned.replace('/put?', '/other?'))).toEqual('403 null');

  await page.setInputFiles('[name=file]', {
    name: 'größe 1.txt',
    mimeType: 'text/plain',
    buffer: Buffer.from('by form'),
  });
  await page.click('[name=go]');
  await page.waitForURL(({ pathname }) => pathname === '/done');
  expect(new URL(page.url()).searchParams.get('key')).toEqual('in/größe 1.txt');
  expect(await text('in/größe 1.txt')).toEqual('by form');
});

export default tap.start();
