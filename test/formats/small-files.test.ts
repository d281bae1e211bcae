import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { readKnown } from '../../ts/runner/conformance/read-known.js';
import { readRecord } from '../../ts/runner/perf/record/index.js';
import { keptKeys } from '../../ts/s3cli/serve/kept-keys.js';
import { SyncState } from '../../ts/s3cli/sync/sync-state.js';
import { parseUploadState } from '../../ts/s3cli/transfer/upload-state.js';
import { loadConfig } from '../../ts/server/index.js';
import { openStore } from '../../ts/storage/index.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { makeProject } from '../runner/project.js';
import { unpack } from './unpack.js';

const pathOf = (sample) => fileURLToPath(new URL(sample, import.meta.url));

tap.test('a folder of the fs provider in version 1 has its objects and their metadata', async () => {
  const store = await openStore(`file:${unpack(new URL('../formats/fs-store/version-1.tar.gz', import.meta.url))}`);
  expect((await store.list()).objects.map(({ key }) => key)).toEqual(['notes/café.txt', 'plain']);
  expect(await (await store.get('notes/café.txt')).text()).toEqual('with metadata');
  expect(await (await store.get('plain')).text()).toEqual('without');
  expect(await store.head('notes/café.txt')).toMatchObject({
    contentType: 'text/x-note',
    cacheControl: 'max-age=60',
    metadata: { colour: 'blue' },
  });
});

tap.test("the server's keys file of version 1 gives its keys", async () => {
  // Reading it tightens its mode, so this is a copy.
  const { cwd } = makeProject({ keys: readFileSync(pathOf('../formats/server-keys/version-1.ini')) });
  expect(await keptKeys(join(cwd, 'keys'))).toEqual({
    accessKeyId: 'S3CLI0123456789ABCDE',
    secretAccessKey: '0123456789abcdef0123456789abcdef01234567',
  });
});

tap.test('a config file of the server gives its settings, however it spells them', async () => {
  const file = pathOf('../formats/server-config/version-1.yaml');
  expect(await loadConfig({ file, env: {} })).toEqual({
    server: { port: 9000, domains: ['s3.example.test'] },
    storage: { directory: join(file, '../data') },
    auth: { enabled: true, credentials: [{ accessKeyId: 'sample', secretAccessKey: 'sample-secret' }] },
    limits: { maxObjectSize: 5 * 2 ** 30, requestTimeout: 120_000 },
    buckets: ['photos'],
  });
});

tap.test('a list of known differences gives its cases and reasons', async () => {
  expect(await readKnown(pathOf('../formats/known-differences/version-1.yaml'))).toEqual({
    'keys.dot-segments': 'the gateway folds ./ and ../ out of paths',
    'read.range-suffix': 'suffix ranges are not implemented',
  });
});

tap.test('a run record and an upload state of version 1 lose no field in being read', async () => {
  const record = pathOf('../formats/run-record/version-1.json');
  expect(await readRecord(record)).toMatchObject(JSON.parse(readFileSync(record, 'utf8')));
  const upload = readFileSync(pathOf('../formats/upload-state/version-1.json'), 'utf8');
  expect({ version: 1, ...parseUploadState(upload, 'sample') }).toMatchObject(JSON.parse(upload));
});

tap.test('the sync state of version 1 is found under the name that it had, and is read whole', () => {
  const stored = readFileSync(pathOf('../formats/sync-state/v1.jsonl'));
  const { cwd } = makeProject({ 'sync/565628d6f9ae7dce6d50617195d3435d.jsonl': stored });
  const state = new SyncState(cwd, ['file:/data/notes/', 'AWS/bucket/notes/']);
  expect(state.load()).toBeUndefined();
  expect([state.folder, state.mounts]).toEqual([{ inode: 131, born: 1772442840000 }, []]);
  expect(Object.fromEntries(state.files)).toEqual({
    'a.txt': {
      stamp: '3:1772442850000:1772442850000:132',
      settled: true,
      hash: 'dpLDrTVAu4A8Ags67mbNiIcSMjTqDG5xQ8Ct1z_0Me0',
      etag: 'f97c5d29941bfb1b2fdab0874906ab82',
      doubt: 'remote',
    },
  });
});

export default tap.start();
