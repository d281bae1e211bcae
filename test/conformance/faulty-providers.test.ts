import { randomUUID } from 'node:crypto';
import { SmartStorage } from '../../ts/server/index.js';
import { ObjectStore, StorageError } from '../../ts/storage/index.js';
import { createProvider as createMemory } from '../../ts/storage/providers/memory/index.js';
import { pluginToProvider } from '../../ts/storage/providers/plugin/index.js';
import { createProvider as createS3 } from '../../ts/storage/providers/s3/index.js';
import { CAPABILITY_NAMES } from '../../ts/storage/read-capabilities.js';
import { NotApplicable } from '../../ts_tapbundle/conformance/case.js';
import { GROUPS } from '../../ts_tapbundle/conformance/cases/index.js';
import { Difference } from '../../ts_tapbundle/conformance/checks.js';
import { Session } from '../../ts_tapbundle/conformance/session.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { PRESIGN_FAULTS } from './faulty-changes.js';
import { KEEP_FAULTS } from './faulty-keeping.js';
import { FAULTS } from './faulty-providers.js';
import { changesOptions, withFault } from './faulty-wrappers.js';
import { createPlugin } from './minimal-plugin.js';
import { createProvider as createMinimal } from './minimal-provider.js';

process.env.AWS_EC2_METADATA_DISABLED = 'true';

const GENERAL = [
  'write',
  'read',
  'stat',
  'delete',
  'list',
  'copy',
  'keys',
  'fresh',
  'cancel',
  'presign',
  'keep',
  'resume',
  'buckets',
  'close',
];
const CASES = new Map(GENERAL.flatMap((group) => GROUPS[group].map((each) => [`${group}.${each.id}`, each])));

const credentials = { accessKeyId: 'faulty', secretAccessKey: randomUUID() };
let server: SmartStorage;
tap.beforeAll(async () => {
  server = await SmartStorage.createAndStart({
    server: { port: 0, silent: true },
    storage: { inMemory: true },
    auth: { enabled: true, credentials: [credentials] },
  });
  await server.createBucket('faulty');
});
tap.afterAll(() => server.stop());

async function s3(bucket = 'faulty') {
  const { url, region } = await server.getStorageDescriptor();
  return createS3({ provider: 's3', bucket, endpoint: url, region, credentials });
}
const memory = (bucket = 'faulty') => createMemory({ provider: 'memory', bucket });
const opener =
  (base, fault = () => ({})) =>
  async (bucket?) =>
    new ObjectStore(withFault(fault, await base(bucket)));

/** Runs one case with leave to create buckets. Resolves to what it threw, or to undefined if it passed. */
async function attempt(id, reopen) {
  const store = await reopen();
  const session = new Session(() => store);
  const each = CASES.get(id);
  const run = (sandbox) => each.run(sandbox, { bucketAdmin: store.buckets, reopen });
  let cleanUp: (() => Promise<void>) | undefined;
  const thrown = await session.run(id, { ...each, run }, (deferred) => (cleanUp = deferred)).catch((error) => error);
  await cleanUp?.().catch(() => {});
  await session.close().catch(() => {});
  return thrown;
}

for (const [base, faults] of [
  [memory, FAULTS],
  [s3, PRESIGN_FAULTS],
  [s3, KEEP_FAULTS],
] as const) {
  for (const [bug, id, fault] of faults) {
    tap.test(`${id} catches a provider that ${bug}`, async () => {
      expect(await attempt(id, opener(base))).toBeUndefined();
      const thrown = await attempt(id, opener(base, fault));
      expect(thrown).toBeInstanceOf(Difference);
      // Not a crash of the faulty provider, or of the case.
      expect(thrown.actual).not.toMatch(/Unknown|TypeError/);
    });
  }
}

tap.test('the s3 provider passes the cases that create buckets and close stores', async () => {
  for (const id of CASES.keys()) {
    if (/^(buckets|close)\./.test(id)) expect([id, await attempt(id, opener(s3))]).toEqual([id, undefined]);
  }
  expect((await (await s3()).buckets.list()).map(({ name }) => name)).toEqual(['faulty']);
});

tap.test('without leave, no case creates a bucket, and each says why it is skipped', async () => {
  for (const { run } of GROUPS.buckets) await expect(run({}, {})).rejects.toThrow('may not create buckets');
});

const CORRECT = {
  'provider with no capabilities': () => createMinimal(),
  'plugin of eight methods': () => pluginToProvider(createPlugin(), 'bucket'),
};

for (const [kind, create] of Object.entries(CORRECT)) {
  tap.test(`a correct ${kind} fails nothing, and skips exactly the cases that need what it lacks`, async () => {
    for (const [id, { needs = [] }] of CASES) {
      const provider = create();
      const thrown = await attempt(
        id,
        async () => new ObjectStore(withFault(() => ({ close: async () => {} }), provider)),
      );
      const optional = id.startsWith('stat.md5') ? 'gives no md5' : undefined;
      const expected = needs.length > 0 ? `does not declare ${needs.join(' or ')}` : optional;
      expect([id, thrown instanceof NotApplicable ? thrown.message : thrown]).toEqual([id, expected]);
    }
  });
}

const ignores = (method, option) => changesOptions(method, () => ({ [option]: undefined }));

/** For each capability: the case that needs nothing and tries it, and a provider that declares it in vain. */
const CAPABILITIES = {
  ranges: ['read.ranges-declared', ignores('get', 'range')],
  conditionalReads: ['read.conditions-declared', ignores('get', 'ifMatch')],
  conditionalWrites: ['write.conditions-declared', ignores('put', 'ifNoneMatch')],
  conditionalDeletes: ['delete.conditions-declared', ignores('delete', 'ifMatch')],
  metadata: ['stat.metadata-declared', ignores('put', 'metadata')],
  contentHeaders: ['stat.headers-declared', ignores('put', 'contentType')],
  delimiter: ['list.delimiter-declared', ignores('list', 'delimiter')],
  presign: ['read.presign-declared', (sound) => ({ presign: (key, options) => sound.presign(`${key}2`, options) })],
  buckets: ['buckets.changes-declared', (sound) => ({ buckets: { ...sound.buckets, create: async () => {} } })],
  copy: ['copy.bytes', (sound) => ({ copy: (from) => sound.head(from, {}) })],
  deleteMany: ['delete.many', () => ({ deleteMany: async () => [] })],
  resume: [
    'resume.declared',
    changesOptions('put', ({ resume }) => ({ resume: resume && { ...resume, token: undefined } })),
  ],
  publicRead: ['keep.public-declared', ignores('put', 'public')],
  publicUrl: ['keep.url-declared', () => ({ publicUrl: async (key) => `http://127.0.0.1/${key}` })],
  expiry: ['keep.expiry-declared', ignores('put', 'expiresInDays')],
  storageClass: ['keep.class-declared', ignores('put', 'storageClass')],
};
/** The store does these itself where the provider does not, so there is nothing to refuse. */
const DERIVED = ['copy', 'deleteMany'];

const without = (capability, fault) => (sound) => ({
  ...fault(sound),
  capabilities: { ...sound.capabilities, [capability]: false },
});

/** A store that disowns a capability which it has, with some of its methods replaced. */
const disowning =
  (capability, open, replace = (_) => ({})) =>
  async () => {
    const store = await open();
    return withFault(without(capability, replace), store);
  };

for (const capability of CAPABILITY_NAMES) {
  const base = memory().capabilities[capability] ? memory : s3;

  tap.test(`${capability} is tested where it is declared`, async () => {
    const [id, fault] = CAPABILITIES[capability];
    expect(await attempt(id, opener(base))).toBeUndefined();
    expect(await attempt(id, opener(base, fault))).toBeInstanceOf(Difference);
  });

  tap.test(
    `${capability} is ${DERIVED.includes(capability) ? 'done by the store' : 'refused'} where it is not declared`,
    async () => {
      const [id, fault] = CAPABILITIES[capability];
      expect(await attempt(id, opener(base, without(capability, fault)))).toBeUndefined();
      if (DERIVED.includes(capability)) return;
      const thrown = await attempt(id, disowning(capability, opener(base)));
      expect(thrown).toMatchObject({
        expected: 'the error Unsupported',
        actual: expect.stringMatching(/^success|InvalidArgument/),
      });
    },
  );
}

for (const capability of ['conditionalWrites', 'metadata', 'contentHeaders']) {
  tap.test(`a put that is refused for ${capability} and yet stored is caught`, async () => {
    const refusesLate = (store) => ({
      async put(key, body, options) {
        const result = await store.put(key, body);
        if (options) throw new StorageError('Unsupported', 'Too late.');
        return result;
      },
    });
    const thrown = await attempt(CAPABILITIES[capability][0], disowning(capability, opener(memory), refusesLate));
    expect(thrown).toMatchObject({ message: 'the stored keys', expected: '[]' });
  });
}

export default tap.start();
