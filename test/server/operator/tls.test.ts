import { stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { tapNodeTools } from '../../../ts_tapbundle/fixtures/index.js';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { ask, openUpload, start, tempFolder } from './support.js';

tap.test('a self-signed certificate is kept across restarts, until a name is added', async () => {
  const storage = { directory: await tempFolder() };
  const visit = async (domains?: string[]) => {
    const { server, url, ca, caFile } = await start({ storage, server: { ssl: { enabled: true }, domains } });
    const servername = domains ? `bucket.${domains[0]}` : 'localhost';
    expect([(await ask(url, { ca })).status, (await ask(url, { ca, servername })).status]).toEqual([200, 200]);
    if (process.platform !== 'win32') expect((await stat(join(dirname(caFile), 'key.pem'))).mode & 0o077).toEqual(0);
    await server.stop();
    return ca;
  };
  const first = await visit();
  expect(await visit()).toEqual(first);
  expect(await visit(['s3.test'])).not.toEqual(first);
});

tap.test('a certificate is given as PEM or as a path, and a wrong one is refused by name', async () => {
  const { cert, key } = await tapNodeTools.createHttpsCert('localhost', false);
  const file = join(await tempFolder(), 'cert.pem');
  await writeFile(file, `\ufeff${cert.replaceAll('\n', '\r\n')}`, 'utf16le');
  const { url, useSsl, ca } = await start({ server: { ssl: { cert: file, key } } });
  expect([useSsl, ca, (await ask(url, { ca: cert })).status]).toEqual([true, undefined, 200]);
  const other = await tapNodeTools.createHttpsCert('localhost', false);
  for (const [ssl, message] of [
    [{ cert, key: other.key }, /ssl\.key is not the key of the certificate/],
    [{ cert: key, key }, /ssl\.cert must hold a certificate/],
    [{ cert, key: `${file}.gone` }, /ssl\.key names the file .*gone, which cannot be read/],
    [{ cert, key: btoa(key) }, /ssl\.key names a file which cannot be read/],
  ]) {
    await expect(start({ server: { ssl } })).rejects.toThrow(message);
  }
});

tap.test('plain HTTP is redirected, on the same port and on a further one, and HTTPS still drains', async () => {
  const ssl = { redirectHttp: true, httpPort: 0 };
  const { server, url, port, ca, lines } = await start({ server: { ssl }, logging: { format: 'json' } });
  for (const plain of [port, JSON.parse(lines[0]).httpPort]) {
    const { status, headers } = await ask(`http://127.0.0.1:${plain}/bucket/k?a=b`, { method: 'PUT' });
    expect([status, headers.location]).toEqual([307, `${url}/bucket/k?a=b`]);
  }
  const upload = await openUpload(`${url}/bucket/k`, { ca });
  const drained = server.drain();
  upload.outgoing.end('hi');
  expect((await upload.answer).status).toEqual(200);
  await drained;
});

export default tap.start();
