import fs from 'node:fs';
import { readdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { nextTurn } from '../../../ts/server/next-turn.js';
import { RotatingFile } from '../../../ts/server/operator/logs/rotating-file.js';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { replace, systemError } from '../replace.js';
import { ask, openUpload, start, tempFolder } from './support.js';

const fieldsOf = (line) => line.match(/"[^"]*"|\[[^\]]*\]|\S+/g);
const linesOf = async (path) => (await readFile(path, 'utf8')).split('\n').slice(0, -1);

tap.test("the access log has S3's 26 fields", async () => {
  const clock = { now: () => Date.UTC(2030, 1, 6, 0, 0, 38) };
  const { url, lines } = await start({ clock, logging: { level: 'warn', accessLog: { enabled: true } } });
  await ask(`${url}/bucket/a%20b`, { method: 'PUT' }, 'hello');
  await ask(`${url}/bucket/a%20b`, { headers: { range: 'bytes=0-1', 'user-agent': 'my "agent"' } });
  await ask(`${url}/bucket?versioning`);
  const [put, get, versioning] = lines.map(fieldsOf);
  expect([put.length, get.length, put[6], put[12], versioning[6]]).toEqual([
    26,
    26,
    'REST.PUT.OBJECT',
    '5',
    'REST.GET.VERSIONING',
  ]);
  expect([...get.slice(1, 4), ...get.slice(6, 13), get[16]].join(' ')).toEqual(
    'bucket [06/Feb/2030:00:00:38 +0000] 127.0.0.1 REST.GET.OBJECT a%20b "GET /bucket/a%20b HTTP/1.1" 206 - 2 5 "my %22agent%22"',
  );
});

for (const format of ['text', 'json']) {
  tap.test(`in ${format} logs, no secret appears and no key forges a line`, async () => {
    const { url, lines } = await start({
      auth: { credentials: [{ accessKeyId: 'me', secretAccessKey: 'SECRET' }] },
      logging: { format, level: 'debug', accessLog: { enabled: true } },
    });
    const sse = 'x-amz-server-side-encryption-customer-key';
    const query = `X-Amz-Signature=SECRET&Signature=SECRET&X-Amz-Security-Token=SECRET&${sse}=SECRET&a%3DSECRET`;
    const headers = { authorization: 'AWS me:SECRET', [sse]: 'SECRET', referer: 'http://u:SECRET@a/?Signature=SECRET' };
    await ask(`${url}/bucket/${encodeURIComponent('a\r\n"b\u2028\u001b[2J')}?${query}`, { headers });
    expect(lines).toHaveLength(3);
    for (const line of lines) expect(line).toMatch(/^[ -~]+\n$/);
    expect(lines.join()).not.toContain('SECRET');
    expect(fieldsOf(lines[1])).toHaveLength(26);
  });
}

tap.test('a log rotates by size, loses no line, and keeps as many files as asked', async () => {
  const folder = await tempFolder();
  const path = join(folder, 'access.log');
  const { server, url } = await start({ logging: { accessLog: { path }, rotation: { maxSize: 1024, maxFiles: 2 } } });
  for (let key = 0; key < 30; key++) await ask(`${url}/bucket/${key}`);
  await server.stop();
  expect((await readdir(folder)).sort()).toEqual(['access.log', 'access.log.1', 'access.log.2']);
  const files = await Promise.all(['.2', '.1', ''].map((age) => linesOf(path + age)));
  const keys = files.flat().map((line) => Number(fieldsOf(line)[7]));
  expect(keys).toEqual(keys.map((_, index) => 30 - keys.length + index));
  expect(files.every((lines) => lines.length > 0 && lines.join('\n').length < 1024)).toEqual(true);
});

tap.test('while a log cannot be renamed, as on Windows under a viewer, no line and no old file is lost', async () => {
  const path = join(await tempFolder(), 'a.log');
  await writeFile(`${path}.1`, 'old\n');
  let isHeld = true;
  replace(fs, 'renameSync', (real) => (from, to) => {
    if (isHeld && from === path) throw systemError('EBUSY');
    real(from, to);
  });
  const problems = new Set();
  const file = new RotatingFile(path, { maxSize: 2, maxFiles: 2 }, (problem) => problems.add(problem));
  for (const line of 'abcd') {
    file.write(line);
    await nextTurn();
  }
  isHeld = false;
  file.write('e');
  file.close();
  const files = await Promise.all(['.2', '.1', ''].map((age) => linesOf(path + age)));
  expect(files).toEqual([['old'], [...'abcd'], ['e']]);
  expect([...problems]).toEqual([expect.stringContaining('cannot be rotated')]);
});

tap.test('a log is written while a test holds setImmediate back', async () => {
  const path = join(await tempFolder(), 'a.log');
  const file = new RotatingFile(path, { maxSize: 100, maxFiles: 1 }, () => {});
  const restore = replace(globalThis, 'setImmediate', () => () => {});
  file.write('a');
  restore();
  await nextTurn();
  expect(await linesOf(path)).toEqual(['a']);
  file.close();
});

tap.test('the error log has warnings alone, and is written by a silent server', async () => {
  const path = join(await tempFolder(), 'logs', 'error.log');
  const logging = { format: 'json', errorLog: { path } };
  const { server, url, lines } = await start({ server: { silent: true }, limits: { drainTimeout: 0 }, logging });
  (await openUpload(`${url}/bucket/k`)).answer.catch(() => {});
  await server.drain();
  expect((await linesOf(path)).map((line) => JSON.parse(line))).toMatchObject([{ level: 'warn', requests: 1 }]);
  expect(lines).toEqual([]);
});

tap.test('a log that cannot be written stops the start', async () => {
  const logging = { accessLog: { path: await tempFolder() } };
  await expect(start({ logging })).rejects.toThrow(/logging\.accessLog\.path names the file .* cannot be written/);
});

export default tap.start();
