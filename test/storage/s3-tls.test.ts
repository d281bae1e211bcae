import { SmartStorage } from '../../ts/server/index.js';
import { openStore } from '../../ts/storage/index.js';
import { tapNodeTools } from '../../ts_tapbundle/fixtures/index.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { onScopeEnd } from '../../ts_tapbundle/tap/index.js';
import { isolateAws } from './isolate-aws.js';
import { failureOf, textOf } from './outcomes.js';

tap.test('one store accepts an unknown certificate, and another on the same server still refuses it', async () => {
  isolateAws();
  const credentials = { accessKeyId: 'id', secretAccessKey: 'the-secret-key' };
  const { cert, key } = await tapNodeTools.createHttpsCert('localhost', false);
  const server = await SmartStorage.createAndStart({
    server: { port: 0, silent: true, ssl: { cert, key } },
    storage: { inMemory: true },
    auth: { enabled: true, credentials: [credentials] },
    buckets: ['bucket'],
  });
  onScopeEnd(() => server.stop());
  const { url: endpoint } = await server.getStorageDescriptor();
  const config = { provider: 's3', bucket: 'bucket', endpoint, credentials };
  const [trusting, strict] = [await openStore({ ...config, verifyTls: false }), await openStore(config)];
  onScopeEnd(() => Promise.all([trusting.close(), strict.close()]));
  await trusting.put('k', 'x');
  expect(await textOf(trusting, 'k')).toEqual('x');
  for (const call of [() => strict.get('k'), () => strict.put('k', 'y')]) {
    expect((await failureOf(call())).message).toInclude('NODE_EXTRA_CA_CERTS');
  }
});

export default tap.start();
