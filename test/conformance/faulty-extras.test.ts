import { ObjectStore } from '../../ts/storage/index.js';
import { createProvider as createMemory } from '../../ts/storage/providers/memory/index.js';
import { createProvider as createS3 } from '../../ts/storage/providers/s3/index.js';
import { runCases } from '../../ts_tapbundle/conformance/run-cases.js';
import { fixtures } from '../../ts_tapbundle/fixtures/index.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { changesBytes, changesOptions, changesResult, type FaultRow, withFault } from './faulty-wrappers.js';

process.env.AWS_EC2_METADATA_DISABLED = 'true';

const ON_MEMORY: FaultRow[] = [
  ['quotes the etag of a head', 's3cli.info', changesResult('head', ({ etag }) => ({ etag: `"${etag}"` }))],
  ['stores bytes as text', 's3cli.encryption', changesBytes((bytes) => Buffer.from(bytes.toString()))],
  [
    'only pretends to create a bucket',
    's3cli.bucket',
    (sound) => ({ buckets: { ...sound.buckets, create: async () => {} } }),
  ],
  ['only pretends to delete', 's3cli.sync-up', () => ({ delete: async () => {}, deleteMany: async () => [] })],
  [
    'drops a write over an object',
    's3cli.sync-two-way',
    (sound) => ({ put: (key, body, options) => sound.head(key, {}).catch(() => sound.put(key, body, options)) }),
  ],
  [
    'gives its opaque etag as the md5',
    'stat.md5',
    changesResult('head', ({ etag }) => ({ md5: etag.padEnd(32, '0').replace(/./, 'x') })),
  ],
];

const ON_S3: FaultRow[] = [
  ['ignores public', 's3cli.push-public', changesOptions('put', () => ({ public: undefined }))],
  ['ignores an expiry', 's3cli.push-expires', changesOptions('put', () => ({ expiresInDays: undefined }))],
  [
    'gives every part the size of the first',
    'stat.md5-parts',
    (sound) => ({ partInfo: (key, _, options) => sound.partInfo(key, 1, options) }),
  ],
];

async function onS3() {
  const { url, bucket: own, descriptor } = await fixtures.s3Server();
  const credentials = { accessKeyId: descriptor.accessKey, secretAccessKey: descriptor.accessSecret };
  return (bucket = own) => createS3({ provider: 's3', bucket, endpoint: url, region: descriptor.region, credentials });
}
const onMemory =
  async () =>
  (bucket = 'faulty-s3cli') =>
    createMemory({ provider: 'memory', bucket });

// That sound providers pass these cases, command.test.ts shows.
for (const [start, faults] of [
  [onMemory, ON_MEMORY],
  [onS3, ON_S3],
] as const) {
  for (const [bug, id, fault] of faults) {
    tap.test(`${id} catches a provider that ${bug}`, async () => {
      const create = await start();
      const reopen = async (bucket?) => new ObjectStore(withFault(fault, await create(bucket)));
      const outcomes = await runCases(() => reopen(), { only: [id], createBuckets: true, reopen });
      expect(outcomes).toMatchObject([{ status: 'failed' }]);
      const [{ error }] = outcomes;
      expect(`${error.message} ${error.actual}`).not.toMatch(/opening the store|Unknown|TypeError/);
    });
  }
}

export default tap.start();
