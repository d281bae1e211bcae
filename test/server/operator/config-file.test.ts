import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import fc from 'fast-check';
import { parseAllDocuments } from 'yaml';
import { loadConfig } from '../../../ts/server/index.js';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { tempFolder } from './support.js';

async function load(name, content, sources = {}) {
  const folder = await tempFolder();
  await writeFile(join(folder, name), content);
  return { folder, config: await loadConfig({ file: join(folder, name), env: {}, ...sources }) };
}

for (const [name, text] of Object.entries({
  'a.JSON': `{\n\t"Server": {"port": "80"},\n\t"storage": {"directory": "data", "clean_slate": "No"},
    "limits": {"maxObjectSize": "1.5 KiB", "idleTimeout": "2s"},
    "auth": {"credentials": [{"accessKeyId": "0123", "secretAccessKey": "1e5"}]}}`,
  'a.yml': `server:\n  port: 80\ncors:\nstorage: {directory: ./data, cleanSlate: off}
limits: {maxObjectSize: 1536, idleTimeout: 2_000}\nauth:\n  credentials:\n  - {accessKeyId: 0123, secretAccessKey: 1e5}`,
  'a.toml': `server.port = 80\n[storage]\ndirectory = "data"\nclean-slate = false\n[limits]\nmax_object_size = "1.536kB"
idle_timeout = 2000\n[[auth.credentials]]\naccess_key_id = "0123"\nsecret_access_key = "1e5"`,
})) {
  tap.test(`${name} is read as people write and save it`, async () => {
    for (const saved of [text, Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le')]) {
      const { folder, config } = await load(name, saved);
      expect(config).toEqual({
        server: { port: 80 },
        storage: { directory: join(folder, 'data'), cleanSlate: false },
        limits: { maxObjectSize: 1536, idleTimeout: 2000 },
        auth: { credentials: [{ accessKeyId: '0123', secretAccessKey: '1e5' }] },
      });
    }
  });
}

for (const [name, text, message] of [
  ['a.json', '{\n"a": "SECRET",\n}', 'a.json, line 2: JSON allows no comma'],
  ['a.json', '{\n\n"a": SECRET}', 'a.json, line 3: this is not valid JSON'],
  ['a.json', '{"server": {},\n"server": {}}', 'line 2: a key is given twice'],
  ['a.json', '{"storage": {"directory": "C:\\new"}}', 'storage.directory holds a control character'],
  ['a.yaml', 'a: 1\nb: !SECRET', 'a.yaml, line 2: this is not valid YAML'],
  ['a.yaml', 'a: *SECRET', 'an alias is unknown'],
  ['a.yaml', 'auth: {credentials: [{secretAccessKey:SECRET}]}', 'secretAccessKey:… is not a setting'],
  ['a.yaml', 'server: {prot: }', 'a.yaml: server.prot is not a setting'],
  ['a.yaml', 'limits: {requestTimeout: 300.000}', 'limits.requestTimeout must be a whole number'],
  ['a.yaml', 'cluster: {quic_port: 4000}', 'cluster.quicPort is replaced by cluster.monitorPort'],
  ['a.yaml', Buffer.from('\nstorage: {directory: dé}', 'latin1'), 'line 2: this is not UTF-8'],
  ['a.toml', '\na = SECRET', 'a.toml, line 2: this is not valid TOML'],
  ['a.ini', 'a', 'its name must end in'],
]) {
  tap.test(`a bad ${name} is refused with "${message}", and no value is quoted`, async () => {
    const error = await load(name, text).catch((thrown) => thrown);
    expect(error.message).toContain(message);
    expect([error.code, error.message.includes('SECRET')]).toEqual(['InvalidConfig', false]);
  });
}

tap.test('an override wins over a variable, and that over the file', async () => {
  const { config } = await load('a.yaml', 'server: {port: 1, region: r, gzip: true}\nstorage: {directory: d}', {
    env: { S3CLI_SERVE_PORT: '2', S3CLI_SERVE_REGION: 'v', S3CLI_SERVE_BUCKETS: 'one, two', S3CLI_SERVE_GZIP: '' },
    overrides: { server: { port: 3, region: undefined }, storage: { inMemory: true } },
  });
  expect(config).toEqual({
    server: { port: 3, region: 'v', gzip: true },
    storage: { inMemory: true },
    buckets: ['one', 'two'],
  });
});

tap.test('a wrong variable is refused by name', async () => {
  for (const [env, message] of [
    [{ S3CLI_SERVE_PORT: 'x' }, /^S3CLI_SERVE_PORT: server\.port must be/],
    [{ S3CLI_SERVE_DIR: 'x' }, /there is S3CLI_SERVE_STORAGE_DIRECTORY/],
    [{ S3CLI_SERVE_ACCESS_KEY: 'x' }, /^S3CLI_SERVE_SECRET_KEY: it is not set/],
  ]) {
    await expect(loadConfig({ env })).rejects.toThrow(message);
  }
});

tap.test('any value for a setting is either taken or refused as a wrong configuration', async () => {
  const paths = ['server.port', 'server.ssl', 'auth.credentials', 'limits.maxObjectSize', 'logging.path', 'cluster.a'];
  const property = fc.asyncProperty(fc.constantFrom(...paths), fc.jsonValue(), async (path, value) => {
    const overrides = path.split('.').reduceRight((inner, name) => ({ [name]: inner }), value);
    await loadConfig({ env: {}, overrides }).catch((error) => expect(error.code).toEqual('InvalidConfig'));
  });
  await fc.assert(property, { seed: 1, numRuns: 300 });
});

tap.test('the container examples are YAML, and their variables are settings', async () => {
  for (const name of ['Dockerfile', 'compose.yaml', 'kubernetes.yaml']) {
    const text = await readFile(new URL(`../../../examples/server/${name}`, import.meta.url), 'utf8');
    if (name !== 'Dockerfile') expect(parseAllDocuments(text).flatMap(({ errors }) => errors)).toEqual([]);
    const pairs = [...text.matchAll(/(S3CLI_SERVE_\w+)(?:=|: |\s+value: )"?([^\s"]+)/g)].map((match) => match.slice(1));
    expect(await loadConfig({ env: Object.fromEntries(pairs) })).not.toEqual({});
  }
});

export default tap.start();
